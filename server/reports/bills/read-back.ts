import { isDeepStrictEqual } from "node:util";
import { billsOf, emptyBill } from "../../client/bills.ts";
import type { DayRecord } from "../../client/records.ts";
import { parseRules } from "../../client/rules.ts";
import { billingTariff, positionsOf } from "../../client/trades.ts";
import type { Day } from "../../core/calendar.ts";
import { isMemberOn } from "../../core/community.ts";
import type { Member } from "../../core/community.ts";
import { plainBill } from "../../core/tariff.ts";
import { formatMoney } from "../../core/units.ts";
import type { Wh } from "../../core/units.ts";
import { digestOf } from "../../disk/cache.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { noteOn } from "../../members/day-notes.ts";
import { membersByNumber } from "../../members/host.ts";
import { formerMembers } from "../../members/roster.ts";
import type { GasSpent } from "../../network/call.ts";
import type { Oracle } from "../../oracle/oracle.ts";
import type { EvidenceSource } from "../../state/evidence/formats.ts";
import { postedReadings } from "../../state/evidence/lookup.ts";
import { settledAccounts } from "../../state/evidence/own-accounts.ts";
import { summariseBills } from "./summary.ts";
import type { BillsSummary, MemberDay } from "./summary.ts";

/** The JSON of `run`. */
export interface RunSummary extends BillsSummary {
  /** The rule that these days were settled by. If it changed, each of them, joined by " and ". */
  sharing: string;
  /** Likewise for the key, under `supply: own`. */
  allocation?: string;
  /** Members whose balance is below zero. With bank money, that is anyone whose bills are not paid yet. */
  debts: { id: string; owes: string }[];
  trades: { count: number; energyWh: Wh };
  /** Gas is that of this run alone. */
  chain: { address: string; chainId: number; gas: GasSpent };
}

/** The bills of settled days as the chain has them: each member's trades, and the rest of their day. */
export async function readBillsBack(oracle: Oracle, days: readonly Day[]): Promise<RunSummary> {
  const { community, client, gas } = oracle;
  const history = await client.sync();
  const summaries = days.map((day) => history.days.summary(day)!);
  const accounts = accountsOf(oracle);
  const entries: MemberDay[] = [];
  for (const day of days) entries.push(...(await notedMemberDays(oracle, day, accounts)));

  const ids = new Set([...community.members, ...entries].map(({ id }) => id));
  const rules = new Set(summaries.map((summary) => parseRules(summary.rules).sharing));
  const keys = new Set(summaries.flatMap(({ rules }) => parseRules(rules).own?.allocation ?? []));
  const debts = accounts.flatMap(({ number, id }) => {
    const { balanceMicros } = history.member(number);
    return balanceMicros < 0n ? [{ id, owes: formatMoney(-balanceMicros) }] : [];
  });
  const trades = { count: 0, energyWh: 0 };
  for (const book of summaries.flatMap(({ books }) => Object.values(books))) {
    trades.count += book.trades;
    trades.energyWh += book.tradedWh;
  }
  const { address, chainId } = client.deployment;
  return {
    ...summariseBills([...ids], days, entries),
    sharing: [...rules].join(" and ") || community.sharing,
    ...(keys.size > 0 && { allocation: [...keys].join(" and ") }),
    debts,
    trades,
    chain: { address, chainId, gas },
  };
}

/** A member of the chain, with their entry in the community file if they still have one. */
interface Account {
  number: MemberNumber;
  id: string;
  member?: Member;
}

function accountsOf(oracle: Oracle): Account[] {
  const listed = [...membersByNumber(oracle)].map(([number, member]) => ({
    number,
    id: member.id,
    member,
  }));
  return [...listed, ...formerMembers(oracle)].sort((a, b) => a.number - b.number);
}

interface Bills {
  entries: MemberDay[];
  /** The digest of each evidence file that they rest on, by its name. */
  evidence: Map<string, string>;
}

/** Evidence that has been lost or altered since the note was made is still noticed. */
async function notedMemberDays(
  oracle: Oracle,
  day: Day,
  accounts: readonly Account[],
): Promise<MemberDay[]> {
  const evidence = new Map<string, string>();
  const read = async (name: string): Promise<string | undefined> => {
    const text = await oracle.evidence.read(name);
    evidence.set(name, digestOf(text));
    return text;
  };
  const note = noteOn<Bills>(
    oracle,
    day,
    "bills",
    accounts.map(({ number, id }) => `${number} ${id}`),
  );
  const noted = note.read();
  for (const name of noted?.evidence.keys() ?? []) await read(name);
  if (noted && isDeepStrictEqual(noted.evidence, evidence)) return noted.entries;
  const entries = await memberDays(oracle.client.history.day(day), accounts, { read });
  return note.write({ entries, evidence }).entries;
}

async function memberDays(
  record: DayRecord,
  accounts: readonly Account[],
  evidence: EvidenceSource,
): Promise<MemberDay[]> {
  const { day } = record;
  const bills = billsOf(record);
  const tariff = billingTariff(record);
  // Without trades or control, the ceiling is the plain tariff. Otherwise that takes the readings.
  const { own: isOwn, control } = parseRules(record.rules);
  const unknown = control ? record.posted : positionsOf(record);
  const readings = await postedReadings(record, evidence, unknown.keys());
  const revision = record.settlements.at(-1)?.header.revision;
  const settled = isOwn && revision ? await settledAccounts(record, revision, evidence) : undefined;
  return accounts.flatMap(({ number, id, member }) => {
    const belongs = member !== undefined && isMemberOn(member, day);
    if (!bills.has(number) && !belongs) return [];
    const bill = bills.get(number) ?? emptyBill(record);
    const own = readings.get(number);
    return {
      id,
      day,
      importWh: bill.importWh,
      exportWh: bill.exportWh,
      missingSlots: bill.missingSlots,
      gridOnlyMicros: own ? plainBill(tariff, own.netWh) : bill.restCeilingMicros,
      billMicros: bill.totalMicros,
      ...settled?.get(number)?.totals,
      // No reading is awaited for a day outside the membership.
      ...(member && !belongs && { missingSlots: 0 }),
    };
  });
}
