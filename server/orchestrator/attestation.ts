import type { CommunityClient } from "../client/client.ts";
import { attestedFor, modelOf } from "../client/day-model.ts";
import { attestsAs } from "../client/lines.ts";
import type { Attested } from "../client/lines.ts";
import type { SaltedReadings } from "../client/readings.ts";
import type { DayRecord } from "../client/records.ts";
import { positionOf } from "../client/trades.ts";
import { withinCapacity } from "../core/capacity.ts";
import { isMemberOn } from "../core/community.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import type { Key } from "../network/keys/key.ts";
import { capacityWhOf } from "./bounds.ts";
import type { FileBounds } from "./bounds.ts";
import type { Household } from "./household.ts";
import { Refusal } from "./orchestrator.ts";

/** What a meter key has to say about its member's day. */
export interface DayAttestation {
  readings: SaltedReadings;
  attested: Attested;
  /** Whether the line on the chain says just this. */
  isPosted: boolean;
}

interface Meter {
  member: MemberNumber;
  key: Key;
  household: Household;
  client: CommunityClient;
  fileBounds?: FileBounds | undefined;
}

/**
 * Undefined if it has nothing to add to what the chain has.
 *
 * @param isInherited Whether any line that the day has for the member was signed by an earlier key.
 */
export function attestationFor(
  record: DayRecord,
  meter: Meter,
  isInherited: boolean,
): DayAttestation | undefined {
  const { member, key, household, client } = meter;
  const posted = record.posted.get(member);
  const belongs = isMemberOn(household.member, record.day);
  if (!belongs && !posted) return undefined;

  const position = positionOf(record, member);
  const model = modelOf(record, new Map(position && [[member, position]]));
  const metered = withinCapacity(household.member, (peakWh) => capacityWhOf(meter, peakWh));
  const salt = key.secretFor(`salt ${client.deployment.address} ${member} ${record.day}`);
  const readings = { member, salt, ...model.state(metered, record.day) };
  if (!model.fits(readings)) throw new Refusal("its slots are not the tariff's");
  const attested = attestedFor(model, readings);
  const isPosted = attestsAs(attested, posted);
  if (posted && !isPosted) {
    // A meter file that no longer reaches back to a day does not undo its bill.
    if (belongs && attested.missingSlots > posted.missingSlots) return undefined;
    // A new key has a new salt. That alone is no reason to correct the days that the old key
    // signed.
    const resalted = { ...attested, commitment: posted.commitment };
    if (isInherited && attestsAs(resalted, posted)) return undefined;
  }
  return { readings, attested, isPosted };
}
