// Brings what the operator grants each member on the chain up to the community file.
import { ZeroAddress } from "ethers";
import type { MemberRecord } from "../client/records.ts";
import { capacityKwOf } from "../core/capacity.ts";
import type { Member } from "../core/community.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { membersByNumber } from "./host.ts";
import type { Host } from "./host.ts";

/** Sends nothing if the chain is up to date, or if its contracts do not store these terms. */
export async function keepTerms(host: Host): Promise<void> {
  const { client, operator } = host;
  const history = await client.sync();
  if (!history.safeguards || history.operator !== operator.address) return;
  const listed = membersByNumber(host);
  const capacities = new Map<MemberNumber, number>();
  for (const [number, member] of listed) {
    const watts = wattsFor(host, member, history.member(number));
    if (watts !== history.member(number).capacityWatts) capacities.set(number, watts);
  }
  const calls = [
    ...client.calls.setCapacities(capacities),
    ...[...history.members.values()]
      .filter((record) => namesKnownKey(host, listed.get(record.number), record))
      .map(({ number, mandate }) => client.calls.approveMeterKey(number, mandate.meterKey)),
  ];
  for (const call of calls) await operator.send(call);
  if (calls.length > 0) await client.sync();
}

/**
 * A default follows the operator's own files until the member's first readings are billed. From then
 * on it is a bound, which a file in the wrong unit must not move.
 */
function wattsFor({ client, community }: Host, member: Member, record: MemberRecord): number {
  if (member.capacityKw !== undefined) return Math.round(member.capacityKw * 1000);
  const hasOperatorsFiles = member.meterFiles.length > 0 || member.points !== undefined;
  const isBilled = [...client.history.days.keys()].some((day) => {
    const { missingSlots, tariff } = client.history.days.summary(day)!;
    return (missingSlots.get(record.number) ?? tariff.slots) < tariff.slots;
  });
  if (isBilled || !hasOperatorsFiles) return record.capacityWatts!;
  return Math.max(record.capacityWatts!, Math.round(capacityKwOf(community, member) * 1000));
}

/** The operator has consented already to its own keys, and to a device that the file names. */
function namesKnownKey(
  { keyring }: Host,
  member: Member | undefined,
  record: MemberRecord,
): boolean {
  const { meterKey } = record.mandate;
  if (record.meterConsent !== "awaited" || meterKey === ZeroAddress) return false;
  const hosted =
    member && member.address === undefined ? keyring.orchestrator(member.id) : undefined;
  return [keyring.metering?.address, hosted?.address, member?.orchestrator].includes(meterKey);
}
