import type { MemberRecord } from "../../client/records.ts";
import type { Community, Member } from "../../core/community.ts";
import { formatMoney } from "../../core/units.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { membersByNumber } from "../../oracle/oracle.ts";
import { may } from "../access.ts";
import type { MemberInfo, WalletInfo } from "../api/members.ts";
import type { Session } from "../api/service.ts";
import type { Context } from "../context.ts";

const MICRO_DECIMALS = 6;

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
      ? { amount: formatMoney(withdrawal.micros), dueAt: withdrawal.dueAt }
      : null,
    mandate,
  };
}

/** How many of the token's own units make a millionth of the currency. */
export function unitsPerMicro({ token }: Context): bigint {
  return 10n ** BigInt(token.decimals - MICRO_DECIMALS);
}

/** Reads the chain first, since a page asks for this just after its wallet has sent something. */
export async function describeWallet(
  context: Context,
  session: Session,
  address: string,
): Promise<WalletInfo> {
  const { client, relay, liveCommunity } = context;
  const { token, exchange, ledger } = client.contracts;
  const record = (await client.refresh()).memberByWallet.get(address);
  const [units, locked, withdrawable] = await Promise.all([
    token.balanceOf(address),
    record ? exchange.lockedOf(record.number) : 0n,
    record ? ledger.withdrawableOf(record.number) : 0n,
  ]);
  return {
    address,
    member: record ? describeMember(context, session, record) : null,
    hasApplied:
      !record && liveCommunity.records.applications.some(({ wallet }) => wallet === address),
    nextNonce: record ? relay.nextNonce(record.number) : 1,
    tokens: formatMoney(units / unitsPerMicro(context)),
    locked: formatMoney(locked),
    withdrawable: formatMoney(withdrawable),
  };
}
