import { formatDay } from "../../server/core/calendar.ts";
import type { Day } from "../../server/core/calendar.ts";
import type { MemberDay } from "../../server/http/api/bills.ts";
import { call, listAll } from "../service/client.ts";
import { ascendingDays } from "../service/days.ts";
import { useResource } from "../service/resource.tsx";
import type { Resource } from "../service/resource.tsx";
import { useSession } from "../service/session.ts";

/** The days for which a member has a bill, oldest first. They load once the member has signed in. */
export function useBilledDays(member: number): Resource<Day[]> {
  const isSignedIn = useSession() !== undefined;
  const load = async (): Promise<Day[]> =>
    ascendingDays(await listAll("GET /api/members/{member}/days", { member }));
  return useResource(async () => (isSignedIn ? load() : undefined), [isSignedIn]);
}

export function useMemberDay(member: number, day: Day): Resource<MemberDay> {
  return useResource(
    () => call("GET /api/members/{member}/days/{day}", { member, day: formatDay(day) }),
    [day],
  );
}
