import { equilibrium } from "../../server/mechanisms/markets/equilibrium/market.ts";
import { seededRandom } from "../../server/mechanisms/random.ts";
import { flatTariff, SEED } from "./books.ts";

const overTheWire = (message) => JSON.parse(JSON.stringify(message));

/** A member's side of a negotiation. A home has `netWh`, and perhaps the rest of an outlook. */
export function negotiatorOf(home, tariff, settings = {}) {
  const clockMinutes = home.netWh.map((_, slot) => slot * tariff.slotMinutes);
  const preferences = equilibrium.preferences.parse(home.preferences ?? {});
  const outlook = { ...home, tariff, clockMinutes, preferences };
  return equilibrium.ordering.join(outlook, equilibrium.settings.parse(settings));
}

/**
 * Negotiates, orders and clears one day of the equilibrium market. Homes are members 1 and up.
 * A home's `tamper(answer, round)` stands between it and the platform.
 */
export async function tradeDay({
  homes,
  tariff = flatTariff({ slots: homes[0].netWh.length }),
  standing = [],
  settings: given = {},
}) {
  const settings = equilibrium.settings.parse(given);
  const negotiators = homes.map((home) => negotiatorOf(home, tariff, given));
  const participants = [
    ...homes.map(({ location }, index) => ({ member: index + 1, location })),
    ...standing.map(({ member }) => ({ member })),
  ];
  const heard = homes.map(() => []);
  const result = await equilibrium.ordering.runPriceRounds({
    tariff,
    settings,
    participants,
    negotiators: homes.map((_, index) => index + 1),
    standing,
    async ask(member, question) {
      const { tamper = (answer) => answer } = homes[member - 1];
      const answer = overTheWire(negotiators[member - 1].answer(overTheWire(question)));
      return tamper(answer, heard[member - 1].push(answer));
    },
  });
  const ordered = [...(result.parts ?? [])].map(([member, part]) => {
    return { member, legs: negotiators[member - 1].accept(overTheWire(part)) };
  });
  const orders = [...standing, ...ordered].map((order, id) => ({ ...order, id }));
  const book = { tariff, orders, seed: SEED };
  const plan = result.plan && equilibrium.ordering.plan.parse(overTheWire(result.plan));
  const clearing = equilibrium.clear(book, settings, { participants, absent: [], plan });
  const trades = clearing.trades.map(({ slot, offer, bid, wh, priceMicros }) => {
    return { slot, seller: orders[offer].member, buyer: orders[bid].member, wh, priceMicros };
  });
  return { ...result, heard, book, clearing, trades };
}

/** A day for `tradeDay`, in which anything that a community file can set may be at an odd end. */
export function randomDay(seed, { maxHomes = 6, slots = 12 } = {}) {
  const { int, uniform } = seededRandom(seed);
  const oneOf = (...choices) => choices[int(0, choices.length - 1)];
  const series = (value) => Array.from({ length: slots }, value);
  const currency = oneOf(1, 1, 1, 1000);
  const price = (min, max) => currency * int(min, max);
  const prices = (min, max) =>
    oneOf(
      Array(slots).fill(price(min, max)),
      series(() => price(min, max)),
    );
  const tariff = flatTariff({
    slots,
    slotMinutes: 1440 / slots,
    importMicros: oneOf(
      prices(150_000, 400_000),
      prices(150_000, 400_000),
      prices(-50_000, 300_000),
    ),
    exportMicros: oneOf(prices(0, 0), prices(0, 120_000), prices(-80_000, 120_000)),
    slopeMicros: oneOf(0, 0, 1, 2000 * currency),
    tradeFeeMicros: oneOf(0, 0, 10_000 * currency),
  });
  const homes = Array.from({ length: int(1, maxHomes) }, () => {
    const size = oneOf(0.01, 1, 1, 1, 1, 1000);
    const pv = oneOf(0, 3000, 6000);
    const generationWh = series(() => Math.round(size * oneOf(0, uniform(0, pv))));
    const efficiency = oneOf(1, 0.9);
    const battery = {
      capacityKwh: int(0, 9) * size,
      powerKw: 2 * size,
      chargeEfficiency: efficiency,
      dischargeEfficiency: efficiency,
    };
    const deferrable = { energyKwh: int(1, 8) * size, powerKw: size, from: "22:00", to: "06:00" };
    return {
      netWh: generationWh.map((wh) => Math.round(size * uniform(0, 2000)) - wh),
      generationWh: oneOf(undefined, generationWh),
      location: oneOf({ x: 0, y: 0 }, { x: int(0, 900), y: int(0, 900) }, undefined),
      battery: oneOf(undefined, battery),
      preferences: {
        elasticity: oneOf(0, 0, 0.3, 10),
        deferrable: oneOf(undefined, undefined, deferrable),
      },
    };
  });
  const standing = Array.from({ length: oneOf(0, 0, 1, 3) }, (_, id) => {
    const legs = series((_, slot) => {
      return {
        slot,
        side: oneOf("bid", "offer"),
        wh: int(1, 3000),
        limitMicros: price(-50_000, 450_000),
      };
    });
    return { id, member: 101 + id, legs };
  });
  const settings = {
    gridEfficiency: oneOf(1, 0.94),
    peerEfficiency: oneOf(1, 0.98),
    lossPerKm: oneOf(0, 0, 0.1),
  };
  return { tariff, homes, standing, settings };
}
