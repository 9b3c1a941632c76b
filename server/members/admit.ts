import { MaxUint256, ZeroAddress } from "ethers";
import type { Admission } from "../client/calls.ts";
import type { Mandate } from "../client/events.ts";
import type { MemberRecord } from "../client/records.ts";
import type { Member } from "../core/community.ts";
import { messageOf } from "../core/errors.ts";
import { toMicros } from "../core/units.ts";
import { Sender } from "../network/sender.ts";
import { describeMissingWallets } from "./check-keys.ts";
import { refuseDoubleBilling } from "./double-billing.ts";
import { hostedWalletOf } from "./hand-over.ts";
import { recordOf } from "./host.ts";
import type { Host } from "./host.ts";
import { keepTerms } from "./keep-terms.ts";
import { keepRoster } from "./roster.ts";

/** What each hosted member, and the reserve, start with where the money is play money. */
const TEST_DEPOSIT_MICROS = toMicros(10_000);

/** Admits the members whose wallets are on the keyring. The others apply from their own. */
export async function admitHostedMembers(host: Host): Promise<void> {
  const { client, community, keyring } = host;
  const history = await client.sync();
  await refuseDoubleBilling(host);
  keepRoster(host);
  const admissions: Admission[] = [];
  for (const member of community.members) {
    const record = recordOf(host, history, member);
    if (record) {
      await handOverToDevice(host, member, record);
      continue;
    }
    const wallet = keyring.wallet(member.id);
    if (!wallet || (member.address ?? wallet.address) !== wallet.address) {
      if (member.address) host.warn(`${member.id} is not billed: their wallet has not joined yet`);
      continue;
    }
    const mandate = mandateOf(host, member);
    const signature = wallet.sign(client.messages.application(wallet.address, mandate).digest);
    admissions.push({
      wallet: wallet.address,
      mandate,
      signature,
      creditLimitMicros: member.creditLimitMicros,
    });
  }
  const missing = describeMissingWallets(host);
  if (missing) host.warn(missing);
  for (const call of client.calls.admit(admissions)) await host.operator.send(call);
  await keepTerms(host);
  if (host.state.manifest.deployment?.testToken) await handOutTestMoney(host);
  await client.sync();
}

function mandateOf({ keyring }: Host, member: Member): Mandate {
  const device = member.orchestrator ?? keyring.orchestrator(member.id)?.address;
  return {
    orchestrator: device ?? ZeroAddress,
    meterKey: device ?? keyring.metering?.address ?? ZeroAddress,
    limits: member.limits,
  };
}

/** Names a member's new device in place of the operator's key. What a wallet chose itself stands. */
async function handOverToDevice(host: Host, member: Member, record: MemberRecord): Promise<void> {
  const { keyring, network, client, gas } = host;
  const { id, orchestrator } = member;
  const { mandate } = record;
  if (orchestrator === undefined || orchestrator === mandate.orchestrator) return;
  const wallet = hostedWalletOf(host, member, record);
  if (!wallet || mandate.orchestrator !== keyring.orchestrator(id)?.address) {
    return host.warn(`${id}'s orchestrator on the chain is not the file's: their wallet decides`);
  }
  const named = { ...mandate, orchestrator, meterKey: orchestrator };
  await new Sender(network, wallet, { gas })
    .send(client.calls.setMandate(named))
    .catch((error: unknown) => host.warn(`${id}'s device is not named yet: ${messageOf(error)}`));
}

async function handOutTestMoney(host: Host): Promise<void> {
  const { client, relayer } = host;
  const { calls } = client;
  const history = await client.sync();
  const funded = new Set(
    history.transfers.map((each) => ("member" in each ? each.member : "reserve")),
  );
  const payments = host.community.members
    .filter((member) => member.address === undefined)
    .flatMap((member) => recordOf(host, history, member)?.number ?? [])
    .filter((number) => !funded.has(number))
    .map((number) => calls.deposit(number, TEST_DEPOSIT_MICROS));
  if (!funded.has("reserve")) {
    payments.push(calls.fundReserve(TEST_DEPOSIT_MICROS));
  }
  if (payments.length === 0) return;

  const total = TEST_DEPOSIT_MICROS * BigInt(payments.length);
  for (const call of [calls.mint(relayer.address, total), calls.approve(MaxUint256), ...payments]) {
    await relayer.send(call);
  }
}
