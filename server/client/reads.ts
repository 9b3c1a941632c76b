import { ZeroAddress } from "ethers";
import type { Day, Instant } from "../core/calendar.ts";
import type { Micros } from "../core/units.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import type { Rpc } from "../network/rpc.ts";
import type { Addresses } from "./addresses.ts";
import { connectContracts, readerOf } from "./contracts/bindings.ts";
import type { Contracts } from "./contracts/bindings.ts";
import { hasCode } from "./deployment.ts";

/** What the ledger and the token say at one block. */
export interface Holdings {
  tokensMicros: Micros;
  heldMicros: Micros;
  reserveMicros: Micros;
  collectableMicros: Micros;
  /** Member 1 first. */
  accounts: { balanceMicros: Micros; withdrawableMicros: Micros }[];
}

/** The ledger's own totals. `heldMicros` is all balances and the reserve together. */
export type Sums = Pick<Holdings, "heldMicros" | "reserveMicros">;

/** How far a day's latest bills have been posted. Revision 0 is none. */
export interface SettlementProgress {
  revision: number;
  pagesPosted: number;
}

export interface Token {
  /** An ERC-20 need not have one. */
  symbol: string | undefined;
  decimals: number;
  /** How many of its own units make a millionth of the currency. */
  unitsPerMicro: bigint;
}

const CALLS_AT_ONCE = 8;
const MICRO_DECIMALS = 6n;
/** With bank money. */
const NO_TOKEN: Token = { symbol: undefined, decimals: 6, unitsPerMicro: 1n };

/** What the contracts themselves say, as opposed to what their events add up to. */
export class Reads {
  readonly #rpc: Rpc;
  readonly #addresses: Addresses;
  readonly #contracts: Contracts;

  constructor(rpc: Rpc, addresses: Addresses, block?: number) {
    this.#rpc = rpc;
    this.#addresses = addresses;
    this.#contracts = connectContracts(addresses, readerOf(rpc, block));
  }

  /** Undefined for a wallet that is not a member. */
  async numberOf(wallet: string): Promise<MemberNumber | undefined> {
    return Number(await this.#contracts.registry.numberOf(wallet)) || undefined;
  }

  /** Version 1 hands no account over. */
  async handOversOf(member: MemberNumber): Promise<number> {
    if (this.#addresses.version === 1) return 0;
    return Number(await this.#contracts.registry.handOversOf(member));
  }

  /** Who may take over as the operator. */
  pendingOperator(): Promise<string> {
    return this.#contracts.registry.pendingOwner();
  }

  /** From when the day's tariff can no longer be replaced. */
  async tariffFrozenAt(day: Day): Promise<Instant> {
    return Number((await this.#contracts.registry.termsOf(day)).frozenAt);
  }

  async settlementProgress(day: Day): Promise<SettlementProgress> {
    const { revision, pagesPosted } = await this.#contracts.ledger.progressOf(day);
    return { revision: Number(revision), pagesPosted: Number(pagesPosted) };
  }

  /** What the member's open orders could cost. */
  locked(member: MemberNumber): Promise<Micros> {
    return this.#contracts.exchange.lockedOf(member);
  }

  withdrawable(member: MemberNumber): Promise<Micros> {
    return this.#contracts.ledger.withdrawableOf(member);
  }

  collectable(): Promise<Micros> {
    return this.#contracts.ledger.collectable();
  }

  /** Until when a quorum can void the member's signed line of a day. */
  async disputableUntil(day: Day, member: MemberNumber): Promise<Instant> {
    return Number(await this.#contracts.ledger.disputableUntil(day, member));
  }

  /** Until when operator and quorum can correct a day's tariff. */
  async correctableUntil(day: Day): Promise<Instant> {
    return Number(await this.#contracts.ledger.correctableUntil(day));
  }

  /**
   * Whether a wallet's own key can sign its application. If the wallet has code, version 1 asks
   * that code instead.
   */
  async admitsByKey(wallet: string): Promise<boolean> {
    return this.#addresses.version > 1 || !(await hasCode(this.#rpc, wallet));
  }

  async token(): Promise<Token> {
    if (this.#addresses.token === ZeroAddress) return NO_TOKEN;
    const { token } = this.#contracts;
    const [symbol, decimals] = await Promise.all([
      token.symbol().catch(() => undefined),
      token.decimals(),
    ]);
    return {
      symbol,
      decimals: Number(decimals),
      unitsPerMicro: 10n ** (decimals - MICRO_DECIMALS),
    };
  }

  /** In the token's own units. */
  async tokensOf(wallet: string): Promise<bigint> {
    return this.#addresses.token === ZeroAddress ? 0n : this.#contracts.token.balanceOf(wallet);
  }

  /** How many of the token's own units the wallet lets the ledger take. */
  allowanceOf(wallet: string): Promise<bigint> {
    return this.#contracts.token.allowance(wallet, this.#addresses.ledger);
  }

  async sums(): Promise<Sums> {
    const { held, reserve } = await this.#contracts.ledger.sums();
    return { heldMicros: held, reserveMicros: reserve };
  }

  async holdings(): Promise<Holdings> {
    const { ledger, registry } = this.#contracts;
    const [sums, collectableMicros, count, units, { unitsPerMicro }] = await Promise.all([
      this.sums(),
      this.collectable(),
      registry.memberCount().then(Number),
      this.tokensOf(this.#addresses.ledger),
      this.token(),
    ]);
    const accounts: Holdings["accounts"] = [];
    while (accounts.length < count) {
      const members = Array.from(
        { length: Math.min(CALLS_AT_ONCE, count - accounts.length) },
        (_, index) => accounts.length + index + 1,
      );
      const read = members.map(async (member) => ({
        balanceMicros: (await ledger.accounts(member)).balance,
        withdrawableMicros: await this.withdrawable(member),
      }));
      accounts.push(...(await Promise.all(read)));
    }
    return {
      tokensMicros: units / unitsPerMicro,
      ...sums,
      collectableMicros,
      accounts,
    };
  }
}
