import type { ZodType } from "zod";
import { CommonwattError } from "../../../core/errors.ts";
import { withGridLoad } from "../../../core/tariff.ts";
import { kwhToWh, sum, toPriceMicros } from "../../../core/units.ts";
import type { PriceMicros, Wh } from "../../../core/units.ts";
import { clamp } from "../../clamp.ts";
import type { Leg, Negotiator } from "../market.ts";
import { deliveredBy, gainBound } from "./certificate.ts";
import type { Choice } from "./certificate.ts";
import { priceLevelOf } from "./game.ts";
import type { Prosumer, SlotPart, SlotTerms, Storage } from "./game.ts";
import { marginalValues } from "./iteration.ts";
import { messagesFor } from "./messages.ts";
import { prosumerOf, termsOf } from "./model.ts";
import type { Household } from "./model.ts";
import { Responder } from "./response.ts";
import { publishedGridLoad, TRADED_KWH } from "./plan.ts";
import type { Settings } from "./settings.ts";

/** A member accepts a part that is within this share of the price level, per kWh, of their best. */
const PRICE_TOLERANCE = 3e-5;
const ENERGY_TOLERANCE_KWH = 0.0005;

/** A limit is this much looser than the planned price, so that it ranks above orders at that price. */
const MARGIN_MICROS: PriceMicros = 100;

/** The member's side of the negotiation. Nothing but net energy leaves it. */
export function join(household: Household, settings: Settings): Negotiator {
  const slots = termsOf(household.tariff, settings);
  const prosumer = prosumerOf(household, slots);
  const responder = new Responder(prosumer);
  const messages = messagesFor(slots.length);
  return {
    answer(question) {
      return { net: [...responder.respond(read(messages.question, question, "question")).net] };
    },
    accept(part) {
      const parts = read(messages.part, part, "plan").slots;
      return legsOf(household, parts, confirmPart(prosumer, parts, slots));
    },
    gridLoadOf: (part) =>
      publishedGridLoad(household.tariff, read(messages.part, part, "plan").slots),
  };
}

/** The member's net energy under their part of a plan. Throws if they could do better. */
export function confirmPart(
  prosumer: Prosumer,
  parts: readonly SlotPart[],
  slots: readonly SlotTerms[],
): Wh[] {
  const priceLevel = priceLevelOf(slots);
  const choice = choiceNear(prosumer, parts, priceLevel);
  const { net, load, deferred, draw } = choice.schedule;
  for (const [slot, part] of parts.entries()) {
    const tolerance = ENERGY_TOLERANCE_KWH + 1e-5 * Math.abs(part.net);
    const misses = [part.net, deliveredBy(part, slots[slot]!)].map((kwh) => kwh - net[slot]!);
    if (part.grid > part.gridLoad || !misses.every((miss) => Math.abs(miss) <= tolerance)) {
      throw new CommonwattError(
        `the plan's energy in slot ${slot} is not this member's best choice`,
      );
    }
  }
  const gain = gainBound(prosumer, choice, parts, slots);
  if (!(gain <= PRICE_TOLERANCE * priceLevel * (1 + energyAtStake(prosumer)))) {
    throw new CommonwattError(
      "at the plan's prices this member has a better choice than their part",
    );
  }
  const drawWh = prosumer.battery ? wholeDraws(draw, prosumer.battery) : [];
  return Array.from(load, (used, slot) => {
    return kwhToWh(used + deferred[slot]! - prosumer.generation[slot]!) + (drawWh[slot] ?? 0);
  });
}

function read<T>(schema: ZodType<T>, message: unknown, name: string): T {
  const result = schema.safeParse(message);
  if (result.success) return result.data;
  const { path, message: cause } = result.error.issues[0]!;
  throw new CommonwattError(
    `the platform's ${name} is malformed at [${path.join(", ")}]: ${cause}`,
  );
}

/** The member's best answer to a quote made from their part. It equals the part if that is best. */
function choiceNear(prosumer: Prosumer, parts: readonly SlotPart[], priceLevel: number): Choice {
  const quote = {
    price: parts.map((part) => part.value),
    anchor: parts.map((part) => part.net),
    stiffness: parts.map((part) => Math.max(priceLevel, Math.abs(part.value))),
  };
  const schedule = new Responder(prosumer).respond(quote);
  return { schedule, marginals: marginalValues(quote, schedule.net) };
}

function energyAtStake({ maxLoad, generation, battery, deferrable }: Prosumer): number {
  const cycled = 2 * (battery?.maxPerSlot ?? 0) * maxLoad.length;
  const series = [maxLoad, generation, deferrable?.maxPerSlot ?? []];
  return cycled + sum(series.flatMap((energies) => Array.from(energies)));
}

/** Rounds a battery's draws to whole Wh, without passing its power, its capacity or empty. */
function wholeDraws(draws: Float64Array, battery: Storage): Wh[] {
  const { chargeEfficiency, dischargeEfficiency } = battery;
  const wholeWh = (wh: number): Wh => Math.max(0, Math.floor(wh + 1e-9));
  const powerWh = wholeWh(battery.maxPerSlot * 1000);
  let levelWh = battery.initial * 1000;
  return Array.from(draws, (draw) => {
    const roomWh = wholeWh((battery.capacity * 1000 - levelWh) / chargeEfficiency);
    const storedWh = wholeWh(levelWh * dischargeEfficiency);
    const wh = clamp(kwhToWh(draw), 0 - Math.min(powerWh, storedWh), Math.min(powerWh, roomWh));
    levelWh += wh > 0 ? wh * chargeEfficiency : wh / dischargeEfficiency;
    return wh;
  });
}

/**
 * A leg for the member's whole net energy in each slot where the plan has them trade. Energy that
 * they would have had anyway goes at any price within the tariff. Where the plan made them buy or
 * sell more than that, the limit holds the platform to the planned price.
 */
function legsOf(household: Household, parts: readonly SlotPart[], netWh: readonly Wh[]): Leg[] {
  const tariff = withGridLoad(household.tariff, publishedGridLoad(household.tariff, parts));
  const fee = tariff.tradeFeeMicros;
  return parts.flatMap((part, slot): Leg[] => {
    const [buy, sell] = [tariff.importMicros[slot]!, tariff.exportMicros[slot]!];
    const [net, forecast] = [netWh[slot]!, household.netWh[slot]!];
    if (sell + fee >= buy) return [];
    if (net > 0 && part.received > TRADED_KWH) {
      const planned = clamp(toPriceMicros(part.buyPrice) + MARGIN_MICROS, sell + fee, buy);
      return [{ slot, side: "bid", wh: net, limitMicros: net > forecast ? planned : buy }];
    }
    if (net < 0 && part.sold > TRADED_KWH) {
      const planned = clamp(toPriceMicros(part.sellPrice) - MARGIN_MICROS, sell, buy - fee);
      return [{ slot, side: "offer", wh: -net, limitMicros: net < forecast ? planned : sell }];
    }
    return [];
  });
}
