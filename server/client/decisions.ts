// What operator and quorum decide together. No device can check that such a thing is right, so each
// has a statement, and a device signs only if its member has agreed to just those words.
import { formatDay } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import { showPrice } from "../core/highest-price.ts";
import type { SlotPrices } from "../core/own-supply.ts";
import type { DayTariff } from "../core/tariff.ts";
import { formatMoney } from "../core/units.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { tariffHash } from "./contracts/tariffs.ts";
import type { Attested } from "./lines.ts";
import { parseRules } from "./rules.ts";
import type { Trading } from "./rules.ts";

export interface TariffCorrection {
  kind: "tariff";
  tariff: DayTariff;
  trading: Trading;
  /** JSON, for `parseRules`. */
  rules: string;
  /** How many corrections the day has had. */
  replaces: number;
}

export interface Recovery {
  kind: "wallet";
  member: MemberNumber;
  /** The new one. */
  wallet: string;
  /** How many have been proposed for this member. */
  attempt: number;
}

export type Decision = TariffCorrection | Recovery;

/** Enough that nobody can find another tariff or line for a statement that a member agreed to. */
const fingerprint = (hash: string): string => hash.slice(2, 34);

export function statementOf(decision: Decision): string {
  if (decision.kind === "wallet") {
    const { member, wallet, attempt } = decision;
    return `give member ${member} the wallet ${wallet}, attempt ${attempt + 1}`;
  }
  const { day, importMicros, exportMicros, slopeMicros, sharingFeeMicros } = decision.tariff;
  const { sharing, own } = parseRules(decision.rules);
  const terms = [
    `import ${rangeOf(importMicros)}`,
    `export ${rangeOf(exportMicros)}`,
    own?.prices && `buy ${rangeOf(own.prices.buyMicros)}, sell ${rangeOf(own.prices.sellMicros)}`,
    slopeMicros > 0 && `slope ${showPrice(slopeMicros)}`,
    sharingFeeMicros > 0 && `fee ${showPrice(sharingFeeMicros)}`,
    own?.allocation,
    sharing,
  ];
  const code = `correction ${decision.replaces + 1}, ${fingerprint(tariffHash(decision))}`;
  return `correct ${formatDay(day)} to ${terms.filter(Boolean).join(", ")}, ${code}`;
}

/** For a settlement that puts an unmetered line in place of this one. */
export function voidingOf(day: Day, { member, ceilingMicros, commitment }: Attested): string {
  const worth = `worth ${formatMoney(-ceilingMicros, 2)}`;
  return `void member ${member} on ${formatDay(day)}, ${worth}, ${fingerprint(commitment)}`;
}

function rangeOf(bySlot: SlotPrices): string {
  const prices = [bySlot].flat();
  return [...new Set([Math.min(...prices), Math.max(...prices)])].map(showPrice).join(" to ");
}

/** Gives a member's account to a new wallet at once. The old and the new wallet both sign it. */
export interface HandOver {
  member: MemberNumber;
  wallet: string;
  /** How often the account was handed over before. */
  nonce: number;
}
