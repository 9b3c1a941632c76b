// What `init --from` cannot know. It leaves a mark in place of each price that bills rest on, and
// marks as assumed a tariff that serves only estimates. Neither is ever billed.
import { InputError } from "../core/errors.ts";
import type { Place } from "../core/errors.ts";
import type { Allocation } from "../core/own-supply.ts";
import type { KeyPath, SettingsFile } from "./settings-file.ts";

export const FILL_IN = "FILL-IN";

export const ASSUMED_TARIFF_WARNING =
  "the suppliers' prices are assumed, and so are the suppliers' bills and the savings shown. Put real prices under `tariff`, and remove \"assumed: true\"";

export function refuseOpenValues(file: SettingsFile): void {
  const open = openPaths(file.content, []);
  if (open.length === 0) return;
  const listed = open.map((path) => `${path.join(".")} (line ${file.placeOf(path).line})`);
  const cause = `still to fill in: ${listed.join(", ")}. Put a price per kWh, such as 0.12, in place of ${FILL_IN}`;
  throw file.error(open[0]!, cause);
}

/** The marks stand two keys deep, as in `price.buy`. */
function openPaths(value: unknown, path: KeyPath): KeyPath[] {
  if (value === FILL_IN) return [path];
  if (typeof value !== "object" || value === null || path.length === 2) return [];
  return Object.entries(value).flatMap(([key, inner]) => openPaths(inner, [...path, key]));
}

/** Fixed prices on a key that ignores prices are the only bills that need no supplier's tariff. */
export function refuseAssumedTariff(
  assumedTariff: Place | undefined,
  sharing: string,
  allocation: Allocation | undefined,
): void {
  if (!assumedTariff) return;
  const isByPrice = allocation === "merit-order";
  if (sharing === "fixed-price" && !isByPrice) return;
  const rule = isByPrice ? "the key merit-order" : `the rule ${sharing}`;
  throw new InputError(
    `${rule} would bill by the suppliers' prices, which are only assumed. Put real prices under \`tariff\`, and remove "assumed: true"`,
    assumedTariff,
  );
}
