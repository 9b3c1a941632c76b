import { seededRandom } from "../../server/mechanisms/random.ts";

export const MAX_PRICE = 2 ** 31 - 1;
export const AMPLE_FUNDS = 2n ** 64n - 1n;

export const lot = (changes = {}) => ({
  wh: 1000,
  askMicros: 300_000,
  stepMicros: 2500,
  reserveMicros: 80_000,
  ...changes,
});

export const bidder = (id, changes = {}) => ({
  id,
  needWh: 1000,
  limitMicros: 300_000,
  fundsNanos: AMPLE_FUNDS,
  sensitivityMicros: 700,
  joinRound: 1,
  leaveRound: 255,
  ...changes,
});

export const auctionInput = (changes = {}) => ({
  rounds: 90,
  seed: 1,
  openingBidMicros: 80_000,
  lots: [lot()],
  bidders: [bidder(1)],
  ...changes,
});

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/**
 * A seeded auction on a scale of its own, from single micros and Wh to the largest values. Some
 * bidders are tied, short of funds, late or early to leave.
 */
export function randomAuction(seed, size = {}) {
  const { int } = seededRandom(seed);
  const pick = (...choices) => choices[int(0, choices.length - 1)];
  const rounds = size.rounds ?? pick(90, int(1, 12), int(1, 255));
  const [low, high] = pick([80_000, 300_000], [-50_000, 50_000], [-3, 9], [-MAX_PRICE, MAX_PRICE]);
  const mostWh = pick(3, 5000, 1e9);
  const spread = high - low;
  const fastest = Math.min(2 ** 32 - 1, Math.ceil((64 * spread) / rounds ** 2));
  const commonSensitivity = int(0, fastest);

  const lots = times(size.lots ?? int(0, 50), () => {
    const reserveMicros = pick(low, int(low, high));
    const askMicros = pick(high, int(reserveMicros, high));
    const stepMicros = pick(Math.ceil(spread / rounds), int(0, Math.ceil(spread / rounds)));
    return { wh: pick(mostWh, int(1, mostWh)), askMicros, stepMicros, reserveMicros };
  });
  const bidders = times(size.bidders ?? pick(int(0, 9), int(0, 100)), () => {
    const someFunds = BigInt(int(0, mostWh)) * BigInt(int(0, high));
    return {
      id: pick(int(0, 200), int(0, 2 ** 32 - 1)),
      needWh: pick(mostWh, int(0, mostWh)),
      limitMicros: pick(high, high, int(low, high)),
      fundsNanos: pick(AMPLE_FUNDS, someFunds, someFunds / 2n),
      sensitivityMicros: pick(commonSensitivity, commonSensitivity, int(0, fastest)),
      joinRound: pick(1, 1, int(1, rounds)),
      leaveRound: pick(rounds, rounds, int(1, rounds)),
    };
  });
  return { rounds, seed: int(0, 2 ** 32 - 1), openingBidMicros: low, lots, bidders };
}

export const flatTariff = (slots, tradeFeeMicros = 0) => ({
  ...{
    day: 0,
    start: 0,
    slotMinutes: 60,
    slots,
    slopeMicros: 0,
    sharingFeeMicros: 0,
    tradeFeeMicros,
  },
  importMicros: times(slots, () => 300_000),
  exportMicros: times(slots, () => 100_000),
});

/** A seeded book of three slots, in which some members' limits are narrower than the tariff. */
export function randomBook(seed) {
  const { int } = seededRandom(seed);
  const sellersInTen = int(1, 7);
  const orders = times(int(2, 20), (id) => {
    const legs = times(3, (slot) => {
      const margin = int(0, 2) === 0 ? int(0, 150_000) : 0;
      return int(1, 10) <= sellersInTen
        ? { slot, side: "offer", wh: int(1, 5000), limitMicros: 100_000 + margin }
        : { slot, side: "bid", wh: int(1, 5000), limitMicros: 300_000 - margin };
    });
    return { id, member: id + 1, legs };
  });
  return { tariff: flatTariff(3, int(0, 1) * 10_000), orders, seed: `0x${seed.toString(16)}` };
}
