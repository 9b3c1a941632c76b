import type { MemberRecord } from "../client/records.ts";

/** An `orchestrator` trades and signs results. A `meter` signs readings. */
export type Role = "orchestrator" | "meter";

/** What a member's mandate lets a key do for them. */
export function rolesOf(key: string, { mandate }: MemberRecord): Role[] {
  const roles: Role[] = [];
  if (mandate.orchestrator === key) roles.push("orchestrator");
  if (mandate.meterKey === key) roles.push("meter");
  return roles;
}
