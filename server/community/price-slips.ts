// Catches a price that was typed in cents. A default that follows the tariff would follow the slip too.
import { hasLargeUnits } from "../core/highest-price.ts";
import type { CommunityKeys } from "./schema.ts";
import type { KeyPath, SettingsFile } from "./settings-file.ts";

/** No supplier's list has a price this high in a currency with large units. */
const SUSPECT_PRICE = 5;
/** How many times the next lower price marks a slip. Elsewhere, export may earn next to nothing. */
const SUSPECT_GAP = { largeUnits: 15, others: 100 };

/** Keys that hold a price per kWh, or something with prices in it. */
const PRICE_KEYS =
  /^(tariff|tariffChanges|import|export|network|price|buy|sell|bands|default|members|\d+)$/;

interface TypedPrice {
  path: KeyPath;
  price: number;
}

/** Throws for a typed price above `highestPrice`, or without that key, for one out of all scale. */
export function checkTypedPrices(file: SettingsFile, keys: CommunityKeys): string[] {
  const typed = pricesIn(keys, []).sort((a, b) => a.price - b.price);
  const { currency, highestPrice } = keys;
  const inWords = ({ path, price }: TypedPrice): string =>
    `${path.join(".")}: ${price} ${currency} per kWh`;
  if (highestPrice !== undefined) {
    const above = typed.find(({ price }) => price > highestPrice);
    if (!above) return [];
    throw file.error(above.path, `${inWords(above)} is above the highestPrice of ${highestPrice}`);
  }

  const isLarge = hasLargeUnits(currency);
  const gap = isLarge ? SUSPECT_GAP.largeUnits : SUSPECT_GAP.others;
  const advice = ({ price }: TypedPrice): string =>
    `Did you mean ${Number((price / 100).toPrecision(10))}? If it is right, add a highestPrice of at least ${typed.at(-1)!.price}`;
  const slip = typed.find(({ price }, index) => {
    const lower = typed[index - 1]?.price;
    if (price < SUSPECT_PRICE) return false;
    return lower === undefined ? isLarge && typed.length === 1 : price >= gap * lower;
  });
  if (slip) throw file.error(slip.path, `${inWords(slip)} looks like a slip. ${advice(slip)}`);

  const dearest = typed.at(-1);
  if (!isLarge || !dearest || dearest.price < SUSPECT_PRICE) return [];
  return [file.error(dearest.path, `${inWords(dearest)} is very high. ${advice(dearest)}`).message];
}

function pricesIn(value: unknown, path: KeyPath): TypedPrice[] {
  if (typeof value === "number") return value > 0 ? [{ path, price: value }] : [];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value)
    .filter(([key]) => PRICE_KEYS.test(key))
    .flatMap(([key, inner]) => pricesIn(inner, [...path, key]));
}
