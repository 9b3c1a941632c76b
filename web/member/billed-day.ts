import { formatDay } from "../../server/core/calendar.ts";
import type { Day } from "../../server/core/calendar.ts";
import type { DayLine } from "../../server/core/statement.ts";
import type { MemberDay } from "../../server/http/api/bills.ts";
import { call } from "../service/client.ts";
import { ascendingDays } from "../service/days.ts";
import { useResource } from "../service/resource.tsx";
import type { Resource } from "../service/resource.tsx";
import { useChosenDay } from "../ui/day-picker.tsx";

/** The chosen one of a member's billed days, which is the latest at first. There must be a bill. */
export function useBilledDay(
  member: number,
  bills: readonly DayLine[],
): { days: Day[]; day: Day; resource: Resource<MemberDay> } {
  const days = ascendingDays(bills);
  const day = useChosenDay(days, days.at(-1))!;
  const resource = useResource(
    () => call("GET /api/members/{member}/days/{day}", { member, day: formatDay(day) }),
    [day],
  );
  return { days, day, resource };
}
