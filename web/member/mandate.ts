// Who may act for a member, as it is typed and as it is signed.
import type { Mandate } from "../../server/client/events.ts";
import type { TradingLimits } from "../../server/core/community.ts";
import { MAX_PRICE_MICROS, MAX_SLOT_WH } from "../../server/core/units.ts";
import { t } from "../text/language.ts";
import { asTyped, asTypedKwh, FieldError, parseKwh, parsePrice } from "../text/parse.ts";

export const NOBODY = `0x${"0".repeat(40)}`;

export interface MandateDraft {
  keeper: "service" | "device" | "nobody";
  device: string;
  /** Who signs the readings. */
  meter: "service" | "orchestrator" | "own";
  /** A key for the readings alone, if the member has named one outside the app. */
  ownMeter?: string | undefined;
  trades: boolean;
  maxKwh: string;
  maxBid: string;
  minOffer: string;
}

/** The widest limits that there are. The form shows them as empty fields. */
const NO_LIMITS = {
  maxSlotWh: MAX_SLOT_WH,
  maxBidMicros: MAX_PRICE_MICROS,
  minOfferMicros: -MAX_PRICE_MICROS,
};

const NO_TRADING = { maxSlotWh: 0, maxBidMicros: 0, minOfferMicros: 0 };

function suggestedLimits(): Pick<MandateDraft, "maxKwh" | "maxBid" | "minOffer"> {
  return { maxKwh: asTypedKwh(2000), maxBid: asTyped(400_000), minOffer: asTyped(0) };
}

/** What a newcomer starts with: the service signs their readings, if it can, and nothing trades. */
export function firstMandate(meteringKey: string | null): Mandate {
  const key = meteringKey ?? NOBODY;
  return { orchestrator: key, meterKey: key, limits: NO_TRADING };
}

export function draftOf(mandate: Mandate, meteringKey: string | null): MandateDraft {
  const { orchestrator, meterKey, limits } = mandate;
  const hasDevice = orchestrator !== NOBODY && orchestrator !== meteringKey;
  const ownMeter = [NOBODY, orchestrator, meteringKey].includes(meterKey) ? undefined : meterKey;
  const trades = limits.maxSlotWh > 0;
  const typed = (key: keyof TradingLimits, show: (limit: number) => string): string =>
    limits[key] === NO_LIMITS[key] ? "" : show(limits[key]);
  return {
    keeper: hasDevice ? "device" : orchestrator === NOBODY ? "nobody" : "service",
    device: hasDevice ? orchestrator : "",
    meter: ownMeter ? "own" : meterKey === meteringKey ? "service" : "orchestrator",
    ownMeter,
    trades,
    maxKwh: typed("maxSlotWh", asTypedKwh),
    maxBid: typed("maxBidMicros", asTyped),
    minOffer: typed("minOfferMicros", asTyped),
    ...(!trades && suggestedLimits()),
  };
}

async function parseDevice(text: string): Promise<string> {
  const address = (await import("../wallet/checksum.ts")).checksummed(text.trim());
  if (address) return address;
  throw new FieldError("device", t("mandate.badAddress"));
}

function limitsOf({ maxKwh, maxBid, minOffer }: MandateDraft): TradingLimits {
  return {
    maxSlotWh: maxKwh.trim() ? parseKwh("maxKwh", maxKwh) : NO_LIMITS.maxSlotWh,
    maxBidMicros: maxBid.trim() ? parsePrice("maxBid", maxBid) : NO_LIMITS.maxBidMicros,
    minOfferMicros: minOffer.trim() ? parsePrice("minOffer", minOffer) : NO_LIMITS.minOfferMicros,
  };
}

export async function mandateOf(draft: MandateDraft, meteringKey: string | null): Promise<Mandate> {
  const { keeper, meter, ownMeter = NOBODY, trades } = draft;
  const community = meteringKey ?? NOBODY;
  const named = keeper === "service" ? community : NOBODY;
  const orchestrator = keeper === "device" ? await parseDevice(draft.device) : named;
  const limits = trades && keeper !== "nobody" ? limitsOf(draft) : NO_TRADING;
  const meterKey = { service: community, orchestrator, own: ownMeter }[meter];
  return { orchestrator, meterKey, limits };
}
