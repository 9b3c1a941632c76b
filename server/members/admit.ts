import { MaxUint256, ZeroAddress } from "ethers";
import { inBatches } from "../client/contracts/batches.ts";
import type { Registry } from "../client/contracts/bindings.ts";
import { Sender } from "../network/sender.ts";
import { applicationMessage, digestOf } from "../client/contracts/typed-data.ts";
import type { Mandate } from "../client/contracts/typed-data.ts";
import type { Member } from "../core/community.ts";
import { messageOf } from "../core/errors.ts";
import { toMicros } from "../core/units.ts";
import { refuseDoubleBilling } from "./double-billing.ts";
import { recordOf, spend } from "../oracle/oracle.ts";
import type { Oracle } from "../oracle/oracle.ts";
import { keepRoster } from "./roster.ts";

const GAS_PER_ADMISSION = 200_000;

/** What each hosted member, and the reserve, start with where the money is play money. */
const TEST_DEPOSIT_MICROS = toMicros(10_000);

/** Admits the members whose wallets are on the keyring. The others apply from their own. */
export async function admitHostedMembers(oracle: Oracle): Promise<void> {
  const { client, community, keyring } = oracle;
  const history = await client.sync();
  await refuseDoubleBilling(oracle);
  keepRoster(oracle);
  const admissions: Registry.AdmissionStruct[] = [];
  for (const member of community.members) {
    const record = recordOf(oracle, history, member);
    if (record) {
      await handOverToDevice(oracle, member, record.mandate);
      continue;
    }
    const wallet = keyring.wallet(member.id);
    if (!wallet || (member.address ?? wallet.address) !== wallet.address) {
      oracle.warn(`${member.id} is not billed: their wallet has not joined yet`);
      continue;
    }
    const mandate = mandateOf(oracle, member);
    const signature = wallet.sign(
      digestOf(applicationMessage(client.deployment, wallet.address, mandate)),
    );
    admissions.push({
      wallet: wallet.address,
      mandate,
      signature,
      creditLimitMicros: member.creditLimitMicros,
    });
  }
  for (const batch of inBatches(admissions, () => GAS_PER_ADMISSION)) {
    await spend(
      oracle,
      "setup",
      client.contracts.registry.admit.populateTransaction(batch),
      oracle.operator,
    );
  }
  if (oracle.state.manifest.deployment?.testToken) await handOutTestMoney(oracle);
  await client.sync();
}

function mandateOf({ keyring }: Oracle, member: Member): Mandate {
  const device = member.orchestrator ?? keyring.orchestrator(member.id)?.address;
  return {
    orchestrator: device ?? ZeroAddress,
    meterKey: device ?? keyring.metering?.address ?? ZeroAddress,
    limits: member.limits,
  };
}

/** Names a member's new device in place of the operator's key. What a wallet chose itself stands. */
async function handOverToDevice(oracle: Oracle, member: Member, mandate: Mandate): Promise<void> {
  const { keyring, network, client } = oracle;
  const { id, orchestrator } = member;
  if (orchestrator === undefined || orchestrator === mandate.orchestrator) return;
  const wallet = member.address === undefined ? keyring.wallet(id) : undefined;
  if (!wallet || mandate.orchestrator !== keyring.orchestrator(id)?.address) {
    return oracle.warn(`${id}'s orchestrator on the chain is not the file's: their wallet decides`);
  }
  const named = { ...mandate, orchestrator, meterKey: orchestrator };
  const call = client.contracts.registry.setMandate.populateTransaction(named);
  await spend(oracle, "setup", call, new Sender(network, wallet)).catch((error: unknown) =>
    oracle.warn(`${id}'s device is not named yet: ${messageOf(error)}`),
  );
}

async function handOutTestMoney(oracle: Oracle): Promise<void> {
  const { client, relayer } = oracle;
  const { ledger, token } = client.contracts;
  const history = await client.sync();
  const funded = new Set(
    history.transfers.map((each) => ("member" in each ? each.member : "reserve")),
  );
  const payments = oracle.community.members
    .filter((member) => member.address === undefined)
    .flatMap((member) => recordOf(oracle, history, member)?.number ?? [])
    .filter((number) => !funded.has(number))
    .map((number) => ledger.deposit.populateTransaction(number, TEST_DEPOSIT_MICROS));
  if (!funded.has("reserve")) {
    payments.push(ledger.fundReserve.populateTransaction(TEST_DEPOSIT_MICROS));
  }
  if (payments.length === 0) return;

  const total = TEST_DEPOSIT_MICROS * BigInt(payments.length);
  await spend(oracle, "setup", token.mint.populateTransaction(relayer.address, total));
  await spend(
    oracle,
    "setup",
    token.approve.populateTransaction(client.deployment.ledger, MaxUint256),
  );
  for (const payment of payments) await spend(oracle, "setup", payment);
}
