import { parseDay } from "../../core/calendar.ts";
import { NoQuorum } from "../../oracle/attempts.ts";
import * as decide from "../../oracle/decide.ts";
import type { Oracle } from "../../oracle/oracle.ts";
import type { DecisionRequest } from "../api/decisions.ts";
import type { Context, Handlers } from "../context.ts";
import { Refused } from "../failures.ts";
import { requireOperatorKey, requirePresent } from "../preconditions.ts";
import { findMember } from "../views/lookup.ts";

export function decisionHandlers(context: Context): Handlers<"decide"> {
  const { oracle, liveCommunity, scheduler } = context;
  return {
    async decide({ body }) {
      if ("member" in body) findMember(context, body.member);
      requirePresent(context);
      requireOperatorKey(context);
      if (body.kind === "tariff") await liveCommunity.reload();
      try {
        return { message: await scheduler.between(() => take(oracle, body)), statement: null };
      } catch (error) {
        if (error instanceof decide.NotAgreed) {
          return { message: error.message, statement: error.statement };
        }
        throw error instanceof NoQuorum ? new Refused("conflict", error.message) : error;
      }
    },
  };
}

function take(oracle: Oracle, decision: DecisionRequest): Promise<string> {
  switch (decision.kind) {
    case "meter-key":
      return decide.consentToMeterKey(oracle, decision.member, decision.key);
    case "void":
      return decide.voidCredit(oracle, decision.member, parseDay(decision.day)!);
    case "restore":
      return decide.undoVoiding(oracle, decision.member, parseDay(decision.day)!);
    case "tariff":
      return decide.correctTariff(oracle, parseDay(decision.day)!);
    case "wallet":
      return decision.wallet
        ? decide.replaceWallet(oracle, decision.member, decision.wallet)
        : decide.refuseWallet(oracle, decision.member);
  }
}
