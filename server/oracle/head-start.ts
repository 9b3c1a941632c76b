// A run has all its readings at the start. So while it waits for the chain, it can begin on the
// forecasts and Shapley values that later steps will ask for. Those steps still ask, and a result
// from here is used only for the very same question, so this changes no integer.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { BookId } from "../client/gates.ts";
import { netOfTrades } from "../client/readings.ts";
import { parseRules } from "../client/rules.ts";
import { billingTariff, positionsOf } from "../client/trades.ts";
import type { Day } from "../core/calendar.ts";
import { isMemberOn } from "../core/community.ts";
import { membersByNumber, signersOf } from "../members/host.ts";
import { isSplitInParallel, sharesInParallel } from "../workers/billing.ts";
import type { Step } from "./agenda.ts";
import { orchestratorOf } from "./oracle.ts";
import type { Oracle } from "./oracle.ts";

/** Never fails: whatever is wrong, the step itself will meet it and say so. */
export async function headStartOn(oracle: Oracle, step: Step): Promise<void> {
  try {
    if (step.kind === "order") await forecast(oracle, step);
    if (step.kind === "settle") await split(oracle, step.day);
  } catch {
    // The step then does its own work.
  }
}

/** One member in each turn of the event loop, which comes only while the run waits. */
async function forecast(oracle: Oracle, book: BookId): Promise<void> {
  for (const member of signersOf(oracle.client.history)) {
    await nextTurn();
    orchestratorOf(oracle, member)?.prepareOrder?.(book);
  }
}

async function split(oracle: Oracle, day: Day): Promise<void> {
  const record = oracle.client.history.days.get(day);
  if (!record || record.settlements.length > 0) return;
  const { sharing, own, control } = parseRules(record.rules);
  if (own || control || !isSplitInParallel(sharing, oracle.community.members.length)) return;
  const positions = positionsOf(record);
  const readings = [...membersByNumber(oracle)]
    .filter(([, member]) => isMemberOn(member, day))
    .map(([number, member]) => netOfTrades(member.readingsOn(day).netWh, positions.get(number)));
  await sharesInParallel(sharing, billingTariff(record), readings);
}
