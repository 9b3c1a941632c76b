// The price at which the devices' answers and the grid balance. The grid supplies
//
//   any export at the export price, nothing between the two prices,
//   up to the limit at the import price, and more only at the scarce price.
//
// The first round asks those prices. Each further round narrows the interval that holds the balance.
import { sum } from "../../core/units.ts";
import type { Wh } from "../../core/units.ts";
import { clamp } from "../clamp.ts";
import type { Answer, SlotOutlook } from "./messages.ts";

const MOST_ROUNDS = 4;
const PARTS_PER_ROUND = 12;

/** An interval is narrow enough at this share of its larger price. */
const PRECISION = 0.005;

export interface Balance<Id> {
  lowMicros: number;
  highMicros: number;
  /** For each device that answered the last round. */
  drawsWh: Map<Id, Wh>;
  /** The community's net energy with those draws. */
  netWh: Wh;
  /** About what deferrable loads take of that. */
  loadsWh: Wh;
  /** Those of the last round. */
  answers: ReadonlyMap<Id, Answer>;
  rounds: number;
}

type Ask<Id> = (pricesMicros: number[]) => Promise<ReadonlyMap<Id, Answer>>;

/** @param otherWh What the community draws beyond the homes that answer. */
export async function findPrice<Id>(
  slot: SlotOutlook,
  limitWh: Wh | null,
  otherWh: Wh,
  ask: Ask<Id>,
): Promise<Balance<Id>> {
  let prices = [
    ...(slot.isShared ? [slot.exportMicros] : []),
    slot.importMicros,
    ...(limitWh === null ? [] : [slot.scarceMicros]),
  ];
  for (let rounds = 1; ; rounds++) {
    const answers = wellFormed(await ask(prices), prices.length);
    const netsWh = prices.map(() => otherWh);
    for (const { homeWh, drawsWh } of answers.values()) {
      drawsWh.forEach((wh, at) => (netsWh[at]! += wh + (homeWh ?? 0)));
    }
    const mostAt = (price: number): Wh => (price < slot.importMicros ? 0 : (limitWh ?? Infinity));
    const enough = prices.findIndex((price, at) => netsWh[at]! <= mostAt(price));
    const high = enough < 0 ? prices.length - 1 : enough;
    const targetWh = mostAt(prices[Math.max(0, high - 1)]!);
    const low = high > 0 && netsWh[high]! <= targetWh ? high - 1 : high;

    const [lowMicros, highMicros] = [prices[low]!, prices[high]!];
    const width = highMicros - lowMicros;
    const scale = Math.max(Math.abs(lowMicros), Math.abs(highMicros));
    if (rounds === MOST_ROUNDS || width <= Math.max(PARTS_PER_ROUND, PRECISION * scale)) {
      const spareWh = low === high ? 0 : targetWh - netsWh[high]!;
      const drawsWh = shareOut(answers, low, high, spareWh);
      const netWh = netsWh[high]! + spareWh;
      const loadsWh = sum([...answers.values()].map((answer) => answer.loadsWh[high] ?? 0));
      return { lowMicros, highMicros, drawsWh, netWh, loadsWh, answers, rounds };
    }
    prices = Array.from({ length: PARTS_PER_ROUND + 1 }, (_, part) => {
      return lowMicros + Math.round((width * part) / PARTS_PER_ROUND);
    });
  }
}

/** Leaves out answers of the wrong length, and those that would draw more at a higher price. */
function wellFormed<Id>(answers: ReadonlyMap<Id, Answer>, prices: number): ReadonlyMap<Id, Answer> {
  const isSound = ({ drawsWh }: Answer): boolean =>
    drawsWh.length === prices && drawsWh.every((wh, at) => at === 0 || wh <= drawsWh[at - 1]!);
  return new Map([...answers].filter(([, answer]) => isSound(answer)));
}

/** Each device's answer to the high price, and of `spareWh` a part as large as its wish for more. */
function shareOut<Id>(
  answers: ReadonlyMap<Id, Answer>,
  low: number,
  high: number,
  spareWh: Wh,
): Map<Id, Wh> {
  const moreOf = ({ drawsWh }: Answer): Wh => drawsWh[low]! - drawsWh[high]!;
  let wantedWh = sum([...answers.values()].map(moreOf));
  let leftWh = spareWh;
  const draws = new Map<Id, Wh>();
  for (const [id, answer] of answers) {
    const moreWh = moreOf(answer);
    const wh = moreWh === 0 ? 0 : clamp(Math.round((leftWh * moreWh) / wantedWh), 0, moreWh);
    draws.set(id, answer.drawsWh[high]! + wh);
    leftWh -= wh;
    wantedWh -= moreWh;
  }
  return draws;
}
