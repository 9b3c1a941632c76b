import type { DayRecord } from "../../client/records.ts";
import { marketOf, parseRules } from "../../client/rules.ts";
import { marketBook } from "../../client/trades.ts";
import type { Gate } from "../../core/community.ts";
import { CommonwattError } from "../../core/errors.ts";
import type { ClearingTask } from "../../mechanisms/markets/clear-by-name.ts";
import { parseMarketEvidence } from "./formats.ts";

/** All that a sealed book's clearing follows from. The oracle, signers and the audit each clear this. */
export function clearingTaskOf(record: DayRecord, gate: Gate, evidence: string): ClearingTask {
  const rules = parseRules(record.rules);
  const configured = marketOf(rules);
  if (!configured) throw new CommonwattError("the day's rules name no market");
  const { market, settings } = configured;
  const circumstances = parseMarketEvidence(evidence);
  if (circumstances.plan !== undefined && "plan" in market.ordering) {
    const plan = market.ordering.plan.safeParse(circumstances.plan);
    if (!plan.success) {
      throw new CommonwattError("the evidence holds no plan that this market reads");
    }
    circumstances.plan = plan.data;
  }
  return {
    market: rules.market,
    book: marketBook(record, gate),
    settings,
    circumstances,
  };
}
