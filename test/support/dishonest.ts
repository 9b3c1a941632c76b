// What a dishonest party does with the keys of a community that one process hosts.
import { toEndorsement } from "../../server/client/endorsements.ts";
import { attestedFor, modelOf } from "../../server/client/day-model.ts";
import { replacedBy } from "../../server/client/records.ts";
import { Sender } from "../../server/network/sender.ts";
import { agendaFor, takeStep } from "../../server/oracle/agenda.ts";
import { Attempt } from "../../server/oracle/attempts.ts";
import { gatherAttestations } from "../../server/oracle/gather-attestations.ts";
import { relayOrders } from "../../server/oracle/relay-orders.ts";
import { draftSettlement, proposalOf } from "../../server/oracle/settle-day.ts";

export const senderOf = ({ network, keyring }, id) => new Sender(network, keyring.wallet(id));

/** Every orchestrator's key signs, with no check. */
export function collude({ community, keyring }, { digest }) {
  return community.members
    .map(({ id }, index) => ({ key: keyring.orchestrator(id), member: index + 1 }))
    .sort((a, b) => (BigInt(a.key.address) < BigInt(b.key.address) ? -1 : 1))
    .map(({ key, member }) => toEndorsement(member, key.sign(digest)));
}

/** Takes steps before the one that `isNext` picks, moves the clock to that one, and gives the rest. */
export async function runUntil(oracle, dayOrSteps, isNext = () => false) {
  const steps = Array.isArray(dayOrSteps) ? dayOrSteps : agendaFor(oracle.community, [dayOrSteps]);
  while (steps.length > 0) {
    await oracle.network.advanceTo(steps[0].at);
    if (isNext(steps[0])) break;
    await takeStep(oracle, steps.shift());
  }
  await oracle.client.sync();
  return steps;
}

export async function draftOf(oracle, day, revision) {
  const attempt = new Attempt(oracle, day, revision);
  const record = (await oracle.client.sync()).day(day);
  return draftSettlement(oracle, attempt, await gatherAttestations(oracle, record, attempt));
}

/** A settlement that honest orchestrators have checked and signed, and that is not sent yet. */
export async function honestlySigned(oracle, day, revision) {
  const draft = await draftOf(oracle, day, revision);
  const { digest } = oracle.client.messages.settlement(draft.header);
  const endorsements = await new Attempt(oracle, day, revision).gatherQuorum(digest, (each) =>
    each.endorseSettlement(proposalOf(oracle, draft)),
  );
  return [draft, endorsements];
}

export async function nameMeterKey(oracle, id, meterKey) {
  const { client } = oracle;
  const { mandate } = client.history.memberByWallet.get(oracle.keyring.wallet(id).address);
  await senderOf(oracle, id).send(client.calls.setMandate({ ...mandate, meterKey }));
  await client.sync();
}

/** Connects a meter key that signs these readings for whatever day it is asked about. */
export function connectLyingMeter(oracle, key, netWh) {
  const { client, orchestrators } = oracle;
  const meterOf = (member) => ({
    async attest({ day, revision }) {
      const record = client.history.day(day);
      const readings = { member, salt: `0x${"11".repeat(32)}`, netWh };
      const result = { day, revision, replaces: replacedBy(record, revision) };
      const { digest } = client.messages.attestation(
        result,
        attestedFor(modelOf(record), readings),
      );
      return { readings, signature: key.sign(digest) };
    },
  });
  oracle.orchestrators = (member, address) =>
    address === key.address ? meterOf(member) : orchestrators(member, address);
  return () => (oracle.orchestrators = orchestrators);
}

/** Places wallets' orders, each given as `[id, side, wh, limitMicros, slot]`, by default for 03:00. */
export async function orderByHand(oracle, book, orders) {
  const signed = orders.map(([id, side, wh, limitMicros, slot = 3]) => {
    const wallet = oracle.keyring.wallet(id);
    const member = oracle.client.history.memberByWallet.get(wallet.address).number;
    const order = { member, nonce: 1, legs: [{ slot, side, wh, limitMicros }] };
    return {
      ...order,
      signature: wallet.sign(oracle.client.messages.order({ ...book, ...order }).digest),
    };
  });
  await relayOrders(oracle, book, signed);
  await oracle.client.sync();
}
