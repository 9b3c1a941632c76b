import type { MemberRecord } from "../../client/records.ts";
import { NOTICE_VALIDITY_SECONDS } from "../../client/safeguards.ts";
import type { Community, Member } from "../../core/community.ts";
import { formatMoney } from "../../core/units.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { hostedKeyOf, hostedWalletOf } from "../../members/hand-over.ts";
import { membersByNumber } from "../../members/host.ts";
import { readWalletNotes } from "../../state/wallet-notes.ts";
import { accountOf, may } from "../access.ts";
import type { MemberInfo, WalletInfo } from "../api/members.ts";
import type { Session } from "../api/service.ts";
import type { Context } from "../context.ts";

const listings = new WeakMap<
  Community,
  { admitted: unknown[]; members: Map<MemberNumber, Member> }
>();

/** The community's members by their number, worked out once for each state of the two. */
export function listedMembers({ oracle, client }: Context): ReadonlyMap<MemberNumber, Member> {
  const admitted = [client.history, client.history.members.size];
  if (!listings.get(oracle.community)?.admitted.every((mark, index) => mark === admitted[index])) {
    listings.set(oracle.community, { admitted, members: membersByNumber(oracle) });
  }
  return listings.get(oracle.community)!.members;
}

/** Leaves out whatever this session may not see. */
export function describeMember(
  context: Context,
  session: Session,
  record: MemberRecord,
): MemberInfo {
  const { number, wallet, status, withdrawal, mandate } = record;
  const listed = listedMembers(context).get(number);
  const known = may(context, session, "self", number) ? listed : undefined;
  const placed = may(context, session, "neighbour") ? listed : known;
  return {
    member: number,
    wallet,
    status,
    id: known?.id ?? null,
    name: known?.name ?? null,
    location: placed?.location ?? null,
    balance: formatMoney(record.balanceMicros),
    creditLimit: formatMoney(record.creditLimitMicros),
    withdrawal: withdrawal
      ? {
          amount: formatMoney(withdrawal.micros),
          dueAt: withdrawal.dueAt,
          lapsesAt: context.client.deployment.safeguards
            ? withdrawal.dueAt + NOTICE_VALIDITY_SECONDS
            : null,
        }
      : null,
    hosted: known
      ? {
          wallet: hostedWalletOf(context.oracle, known, record) !== undefined,
          key: hostedKeyOf(context.oracle, known, record) ?? null,
        }
      : null,
    mandate,
    meterConsent: record.meterConsent,
    capacityWatts: record.capacityWatts ?? null,
    newWallet: record.recovery ?? null,
  };
}

/** Reads the chain first, since a page asks for this just after its wallet has sent something. */
export async function describeWallet(
  context: Context,
  session: Session,
  address: string,
): Promise<WalletInfo> {
  const { client, oracle, relay, liveCommunity } = context;

  await client.refresh();
  const record = accountOf(context, address);
  const [units, locked, withdrawable] = await Promise.all([
    client.read.tokensOf(address),
    record ? client.read.locked(record.number) : 0n,
    record ? client.read.withdrawable(record.number) : 0n,
  ]);
  return {
    address,
    member: record ? describeMember(context, session, record) : null,
    hasApplied:
      !record && liveCommunity.records.applications.some(({ wallet }) => wallet === address),
    wasDeclined: !record && readWalletNotes(oracle.state.paths.folder).declined.includes(address),
    isViewer: record !== undefined && record.wallet !== address,
    nextNonce: record ? relay.nextNonce(record.number) : 1,
    tokens: formatMoney(units / context.token.unitsPerMicro),
    locked: formatMoney(locked),
    withdrawable: formatMoney(withdrawable),
  };
}
