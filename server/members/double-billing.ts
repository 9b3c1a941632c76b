import { isDeepStrictEqual } from "node:util";
import { totalsOf } from "../client/readings.ts";
import { formatDay } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import { isMemberOn } from "../core/community.ts";
import { InputError } from "../core/errors.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { postedReadings } from "../state/evidence/lookup.ts";
import { recordOf } from "./host.ts";
import type { Host } from "./host.ts";
import { formerMembers } from "./roster.ts";
import type { FormerMember } from "./roster.ts";

/**
 * A member whose id or wallet changes gets a new account, and the old one's bills stand. A correction
 * would then bill the same meter twice, so this throws if a newcomer has a former member's readings.
 */
export async function refuseDoubleBilling(host: Host): Promise<void> {
  const former = formerMembers(host);
  for (const { day, missingSlots: posted } of host.client.history.days.summaries()) {
    const billed = former.filter(({ number }) => posted.has(number));
    if (billed.length > 0) await checkNewcomers(host, day, posted, billed);
  }
}

async function checkNewcomers(
  host: Host,
  day: Day,
  posted: ReadonlyMap<MemberNumber, unknown>,
  billed: readonly FormerMember[],
): Promise<void> {
  const { community, client, evidence } = host;
  for (const member of community.members) {
    const account = recordOf(host, client.history, member);
    if (!isMemberOn(member, day) || (account && posted.has(account.number))) continue;
    const { netWh } = member.readingsOn(day);
    const { importWh, exportWh } = totalsOf(netWh);
    if (importWh + exportWh === 0) continue;

    const record = client.history.day(day);
    for (const { number, id } of billed) {
      const line = record.posted.get(number)!;
      if (line.importWh - line.exportWh !== importWh - exportWh) continue;
      const earlier = await postedReadings(record, evidence, [number]);
      if (!isDeepStrictEqual(earlier.get(number)?.netWh, netWh)) continue;
      throw new InputError(
        `${member.id} would be billed for readings of ${formatDay(day)} that the account of ${id} has paid for. ` +
          "For the same member, put back the earlier `id` and `address`, and change `name` instead. " +
          "For a new account, set `joined` to its first day",
        { file: community.file },
      );
    }
  }
}
