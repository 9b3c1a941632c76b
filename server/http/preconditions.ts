// What must hold before a request may put something on the chain.
import type { Context } from "./context.ts";
import { Refused } from "./failures.ts";

/** While past days are replayed, their gates are open again to someone who knows how they ended. */
export function requirePresent({ clock }: Context): void {
  if (!clock.isBehind) return;
  throw new Refused(
    "unavailable",
    "the service is catching up on past days. Try again soon",
    "CatchingUp",
  );
}

export function holdsOperatorKey({ oracle, client }: Pick<Context, "oracle" | "client">): boolean {
  return oracle.operator.address === client.history.operator;
}

export function requireOperatorKey(context: Context): void {
  if (holdsOperatorKey(context)) return;
  throw new Refused(
    "conflict",
    "the service does not hold the operator's key. Send this from the wallet",
  );
}
