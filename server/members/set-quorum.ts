import { InputError } from "../core/errors.ts";
import { signersOf } from "../oracle/attempts.ts";
import { spend } from "../oracle/oracle.ts";
import type { Oracle } from "../oracle/oracle.ts";

/** Sets how many orchestrators must sign a result. Refuses a number that would stop settlement. */
export async function setQuorum(oracle: Oracle, quorum: number): Promise<void> {
  const { client, operator } = oracle;
  const history = await client.sync();
  if (quorum === history.quorum) return;
  const { minQuorum } = client.deployment;
  const signers = signersOf(history).length;
  if (quorum < minQuorum) {
    throw new InputError(`the least quorum was fixed at deployment, and is ${minQuorum}`);
  }
  if (quorum > signers) {
    throw new InputError(`a quorum of ${quorum} cannot be met by ${signers} active orchestrators`);
  }
  await spend(
    oracle,
    "setup",
    client.contracts.registry.setQuorum.populateTransaction(quorum),
    operator,
  );
  await client.sync();
}
