import type { MemberInfo } from "../../server/http/api/members.ts";
import { t } from "../text/language.ts";
import { useStore } from "../ui/store.ts";
import { connection } from "../wallet/connection.ts";
import { listAll } from "./client.ts";
import { useResource } from "./resource.tsx";

/** Only a member, the operator and auditors are told a name. Others see the number. */
export function nameOf({ member, id, name }: Pick<MemberInfo, "member" | "id" | "name">): string {
  return name ?? id ?? t("common.memberNumber", { member });
}

export interface Directory {
  /** Empty until it has loaded. */
  members: readonly MemberInfo[];
  name(member: number): string;
}

export function useDirectory(): Directory {
  const members = useResource(() => listAll("GET /api/members")).data ?? [];
  const address = useStore(connection)?.address;
  const byNumber = new Map(members.map((each) => [each.member, each]));
  return {
    members,
    name(member) {
      const known = byNumber.get(member);
      if (known && known.wallet.toLowerCase() === address) return t("common.you");
      return nameOf(known ?? { member, id: null, name: null });
    },
  };
}
