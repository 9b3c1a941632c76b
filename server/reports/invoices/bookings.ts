// Bank money on the chain.
import { InputError } from "../../core/errors.ts";
import type { Host } from "../../members/host.ts";

/** Whether members pay for their energy through a bank, and not from a balance in tokens. */
export function paysByBank({ community, state }: Host): boolean {
  if (community.money === "token") return false;
  if (state.manifest.deployment?.testToken) return true;
  throw new InputError(
    "this deployment takes its bills from members' tokens, so with `money: bank` they would pay twice. Remove that key, or deploy anew with another --state",
    { file: community.file },
  );
}
