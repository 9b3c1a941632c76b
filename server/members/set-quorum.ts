import { InputError } from "../core/errors.ts";
import { signersOf } from "./host.ts";
import type { Host } from "./host.ts";

/** Sets how many orchestrators must sign a result. Refuses a number that would stop settlement. */
export async function setQuorum(host: Host, quorum: number): Promise<void> {
  const { client, operator } = host;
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
  await operator.send(client.calls.setQuorum(quorum));
  await client.sync();
}
