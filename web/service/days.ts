import type { Day } from "../../server/core/calendar.ts";
import type { DaySummary } from "../../server/http/api/days.ts";
import { dayOf } from "../text/locale.ts";
import { listAll } from "./client.ts";
import { useResource } from "./resource.tsx";
import type { Resource } from "./resource.tsx";

/** Every day that has a tariff, newest first. */
export function useDays(): Resource<DaySummary[]> {
  return useResource(() => listAll("GET /api/days"));
}

/** The days of a list that comes newest first, as a day picker wants them. */
export function ascendingDays(items: readonly { day: string }[]): Day[] {
  return items.map(({ day }) => dayOf(day)).reverse();
}
