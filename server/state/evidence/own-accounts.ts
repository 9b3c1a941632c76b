import { ownAccounts } from "../../client/models/own-accounts.ts";
import type { OwnAccount } from "../../client/models/own-accounts.ts";
import { ownTermsOf } from "../../client/models/own-supply.ts";
import type { DayRecord } from "../../client/records.ts";
import { parseRules } from "../../client/rules.ts";
import { BadEvidence } from "../../core/errors.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { parseReadingsEvidence } from "./formats.ts";
import type { EvidenceSource } from "./formats.ts";
import { evidenceOf } from "./lookup.ts";

/** What one revision of a day under `supply: own` means for each of its members. */
export async function settledAccounts(
  record: DayRecord,
  revision: number,
  source: EvidenceSource,
): Promise<Map<MemberNumber, OwnAccount>> {
  const { header } = record.settlements.find((each) => each.header.revision === revision)!;
  const readings = parseReadingsEvidence(await evidenceOf(header, source));
  const days = readings.map(({ member, own }) => {
    if (own) return own;
    throw new BadEvidence(`the evidence lacks member ${member}'s import, export and tariff`);
  });
  const accounts = ownAccounts(
    ownTermsOf({ tariff: record.tariff, rules: parseRules(record.rules) }),
    days,
  );
  return new Map(readings.map(({ member }, at) => [member, accounts[at]!]));
}
