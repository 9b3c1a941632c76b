// Gas from the receipts of the real oracle, on a chain with the real limits on size and gas.
import { Interface } from "ethers";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gateCloses } from "../../server/client/gates.ts";
import { tradesOf } from "../../server/client/trades.ts";
import { loadCommunity } from "../../server/community/load-community.ts";
import { daysBetween } from "../../server/core/calendar.ts";
import type { Day } from "../../server/core/calendar.ts";
import type { Community } from "../../server/core/community.ts";
import type { Leg } from "../../server/mechanisms/markets/market.ts";
import { membersByNumber } from "../../server/members/host.ts";
import { clearBook } from "../../server/oracle/clear-book.ts";
import { openOracle } from "../../server/oracle/open-oracle.ts";
import type { Oracle } from "../../server/oracle/oracle.ts";
import { publishTariff } from "../../server/oracle/publish-tariff.ts";
import { relayOrders } from "../../server/oracle/relay-orders.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { sharedPath } from "./benchmark.ts";
import type { Benchmark, Figure } from "./benchmark.ts";

const SETTLEMENT_TARGET = 18_000;
/** What orders, clearing and settlement together cost with version 1 of the contracts. */
const DAY_TARGET = 99_188;
const SMALL_MEMBERS = 5;
const SMALL_QUORUM = 3;
const SLOT_TARGET = 4000;
const SINGLE_ORDER_TARGET = 40_000;

/** A measured amount of gas, and the most that it may be. */
type Cost = [name: string, gas: number, target?: number];

const shown = (gas: number): string => Math.round(gas).toLocaleString("en");

async function withOracle<T>(
  community: Community,
  work: (oracle: Oracle) => Promise<T>,
): Promise<T> {
  const state = mkdtempSync(join(tmpdir(), "commonwatt-bench-"));
  const oracle = await openOracle({ community, state, warn: console.error });
  try {
    return await work(oracle);
  } finally {
    await oracle.close();
    rmSync(state, { recursive: true });
  }
}

const ERC20 = new Interface(["function transfer(address, uint256)"]);

/** The baseline: one transaction that pays tokens to someone who already holds some. */
async function plainTransfer({ client, relayer, operator }: Oracle): Promise<number> {
  for (const { address } of [relayer, operator]) {
    await relayer.send(client.calls.mint(address, 10_000_000n));
  }
  const data = ERC20.encodeFunctionData("transfer", [operator.address, 1_000_000]);
  return (await relayer.send({ to: client.deployment.token, data })).gasUsed;
}

async function withoutMarket(oracle: Oracle, days: Day[]): Promise<Cost[]> {
  await runDays(oracle, days);
  const gas = oracle.gas.settlement / (oracle.community.members.length * days.length);
  return [["Settlement, per member and day", gas, SETTLEMENT_TARGET]];
}

async function withMarket(oracle: Oracle, days: Day[]): Promise<Cost[]> {
  await runDays(oracle, days);
  const { community, gas, client } = oracle;
  const members = community.members.length;
  // A day without trades costs little, and would flatter the figure.
  const slots = [...(await client.sync()).days.values()]
    .filter(({ books }) => tradesOf(books["day-ahead"]).length > 0)
    .reduce((sum, { tariff }) => sum + tariff.slots, 0);
  return [
    [
      `Orders and clearing (${community.market}), per member and slot`,
      (gas.orders + gas.clearing) / (members * slots),
      SLOT_TARGET,
    ],
    [
      `Settlement with delivery of those trades, per member and day`,
      gas.settlement / (members * days.length),
    ],
    [
      `Orders, clearing and settlement together, per member and day`,
      (gas.orders + gas.clearing + gas.settlement) / (members * days.length),
      DAY_TARGET,
    ],
  ];
}

/** The same days for five of the homes, among whom a day's fixed costs weigh more. */
async function smallCommunity(homes: Community, days: Day[]): Promise<Cost[]> {
  const small = { ...homes, members: homes.members.slice(0, SMALL_MEMBERS), quorum: SMALL_QUORUM };
  const perMemberDay = (market: string): Promise<number> =>
    withOracle({ ...small, market }, async (oracle) => {
      await runDays(oracle, days);
      const { orders, clearing, settlement } = oracle.gas;
      return (orders + clearing + settlement) / (SMALL_MEMBERS * days.length);
    });
  return [
    ["Five members: settlement, per member and day", await perMemberDay("none")],
    [
      "Five members: orders, clearing and settlement together, per member and day",
      await perMemberDay("equilibrium"),
    ],
  ];
}

/** Every second member offers 1 kWh at noon and the others bid for 1 kWh, all by relay. */
async function singleOrders(
  oracle: Oracle,
  day: Day,
  signer: "wallet" | "orchestrator",
): Promise<Cost[]> {
  const { community, gas, keyring, network, client } = oracle;
  const book = { day, gate: "day-ahead" } as const;
  const tariff = community.tariffOn(day);
  const slot = tariff.slots / 2;
  await publishTariff(oracle, day);
  const orders = [...membersByNumber(oracle)].map(([member, { id }]) => {
    const leg: Leg =
      member % 2 === 0
        ? { slot, side: "offer", wh: 1000, limitMicros: tariff.exportMicros[slot]! }
        : { slot, side: "bid", wh: 1000, limitMicros: tariff.importMicros[slot]! };
    const order = { member, nonce: signer === "wallet" ? 1 : 0, legs: [leg] };
    const { digest } = client.messages.order({ ...book, ...order });
    return { ...order, signature: keyring[signer](id)!.sign(digest) };
  });
  await relayOrders(oracle, book, orders);
  await network.advanceTo!(gateCloses(book.gate, tariff));
  await clearBook(oracle, book);

  const trades = tradesOf((await client.sync()).book(book));
  const traded = new Set(trades.flatMap(({ offer, bid }) => [offer, bid])).size;
  if (traded < orders.length) throw new Error(`only ${traded} of ${orders.length} orders traded`);
  const name = `One single-slot order by ${signer} and its clearing (${community.market}), per member`;
  return [[name, (gas.orders + gas.clearing) / orders.length, SINGLE_ORDER_TARGET]];
}

export const benchmark: Benchmark = async () => {
  const homes = await loadCommunity(sharedPath("communities", "hundred-homes"));
  const days = daysBetween(homes.period!.first, homes.period!.last);
  const trading = { ...homes, market: "equilibrium" };
  const [transfer, settlement] = await withOracle(
    homes,
    async (oracle) => [await plainTransfer(oracle), await withoutMarket(oracle, days)] as const,
  );
  const costs = [
    ...settlement,
    ...(await withOracle(trading, (oracle) => withMarket(oracle, days))),
    ...(await smallCommunity(homes, days)),
    ...(await withOracle(trading, (oracle) => singleOrders(oracle, days[0]!, "wallet"))),
    ...(await withOracle(trading, (oracle) => singleOrders(oracle, days[0]!, "orchestrator"))),
    ...(await withOracle({ ...homes, market: "auction" }, (oracle) =>
      singleOrders(oracle, days[0]!, "wallet"),
    )),
  ];
  return costs.map(([name, gas, target]): Figure => ({
    name,
    measured: `${shown(gas)} gas, ${(gas / transfer).toFixed(2)} of the baseline`,
    baseline: `${shown(transfer)} gas for one ERC-20 transfer`,
    ...(target && { target: { text: `at most ${shown(target)}`, met: gas <= target } }),
  }));
};
