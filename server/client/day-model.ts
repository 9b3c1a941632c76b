// From a day's rules and its members' readings to what is signed and billed. Previews, meter keys, the
// oracle, signers and the audit all go through here, so that they cannot disagree.
import type { Attested } from "./lines.ts";
import { controlledModel } from "./models/controlled.ts";
import type { DayModel, DayTerms } from "./models/model.ts";
import { ownSupplyModel } from "./models/own-supply.ts";
import { sharedSupplyModel } from "./models/shared-supply.ts";
import { commitmentOf } from "./readings.ts";
import type { SaltedReadings } from "./readings.ts";
import type { DayRecord } from "./records.ts";
import { parseRules } from "./rules.ts";
import { billingTariff, positionsOf } from "./trades.ts";
import { billingUndelivered } from "./undelivered.ts";

export function modelUnder(terms: DayTerms): DayModel {
  return controlledModel(terms, terms.rules.own ? ownSupplyModel(terms) : sharedSupplyModel(terms));
}

/** @param positions Spares working out everyone's, for a caller that needs only some members'. */
export function modelOf(record: DayRecord, positions = positionsOf(record)): DayModel {
  const terms = { tariff: billingTariff(record), rules: parseRules(record.rules), positions };
  const model = modelUnder(terms);
  return record.billsUndelivered ? billingUndelivered(model, terms) : model;
}

/** What a meter key should sign for these readings. */
export function attestedFor(model: DayModel, readings: SaltedReadings): Attested {
  return { member: readings.member, ...model.totals(readings), commitment: commitmentOf(readings) };
}
