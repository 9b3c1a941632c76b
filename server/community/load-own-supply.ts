// The keys of a community whose members keep their own suppliers.
import { formatDay } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import { isMemberOn } from "../core/community.ts";
import type { Member } from "../core/community.ts";
import { compactPrices } from "../core/own-supply.ts";
import type { OwnSupply, SlotPrices, SupplierPrices } from "../core/own-supply.ts";
import type { DayTariff } from "../core/tariff.ts";
import { sum, toPriceMicros } from "../core/units.ts";
import { FIXED_PRICE } from "../mechanisms/own-supply/rules.ts";
import { loadPrices, wholeSpan } from "./load-tariff.ts";
import type { PriceContext } from "./load-tariff.ts";
import type { CommunityKeys, MemberKeys, WrittenPrices } from "./schema.ts";
import type { KeyPath, SettingsFile } from "./settings-file.ts";

/** Shares written to six places, such as sixths, may add up to a little more than the whole. */
const ROUNDING_PER_SHARE = 5e-7;

type PricesOn = (day: Day) => SlotPrices;

/** Undefined under `supply: shared`, where it refuses the keys that would have no effect. */
export async function loadOwnSupply(
  context: PriceContext,
  keys: CommunityKeys,
): Promise<OwnSupply | undefined> {
  const { file } = context;
  if (keys.supply !== "own") {
    refuseOwnKeys(file, keys);
    return undefined;
  }
  refuseExcessShares(file, keys.members);
  if (keys.tariff.slope > 0) {
    throw file.error(
      ["tariff", "slope"],
      "a slope prices one connection's load, and under `supply: own` each member has their own",
    );
  }
  if (keys.sharing === FIXED_PRICE && keys.fee > 0) {
    const doubt = `${FIXED_PRICE} charges no fee. The community keeps the margin between its two prices`;
    context.warnings.push(file.error(["fee"], doubt).message);
  }
  const { price } = keys;
  const buy = price && (await load(context, price.buy, ["price", "buy"], "import"));
  const sell = price && (await load(context, price.sell, ["price", "sell"], "export"));
  return {
    allocation:
      keys.allocation ?? ([keys.reports ?? []].flat().length > 0 ? "reported" : "pro-rata"),
    networkOn: await load(context, keys.tariff.network ?? 0, ["tariff", "network"], "import"),
    pricesOn: buy && sell && ((day) => ({ buyMicros: buy(day), sellMicros: sell(day) })),
  };
}

/** The prices of a member who has no tariff of their own. */
export function defaultPrices(
  tariffOn: (day: Day) => DayTariff,
  { networkOn }: OwnSupply,
): (day: Day) => SupplierPrices {
  return (day) => {
    const { importMicros, exportMicros } = tariffOn(day);
    return {
      importMicros: compactPrices(importMicros),
      exportMicros: compactPrices(exportMicros),
      networkMicros: networkOn(day),
    };
  };
}

/** What a member's `share` and `tariff` add to them. A price that they leave out is from `defaults`. */
export async function loadOwnTerms(
  context: PriceContext,
  path: KeyPath,
  { share, tariff = {} }: MemberKeys,
  defaults: Member["pricesOn"] = () => ({}),
): Promise<Pick<Member, "share" | "pricesOn" | "priceFiles">> {
  const own: [keyof SupplierPrices, PricesOn][] = [];
  const priceFiles: string[] = [];
  for (const key of ["import", "export", "network"] as const) {
    const written = tariff[key];
    if (written === undefined) continue;
    const series = typeof written === "object" && "file" in written ? written.file : written;
    if (typeof series === "string") priceFiles.push(context.file.resolve(series));
    const side = key === "export" ? key : "import";
    own.push([`${key}Micros`, await load(context, written, [...path, "tariff", key], side)]);
  }
  return {
    ...(share !== undefined && { share }),
    priceFiles,
    pricesOn: (day) => ({
      ...defaults(day),
      ...Object.fromEntries(own.map(([key, on]) => [key, on(day)])),
    }),
  };
}

async function load(
  context: PriceContext,
  written: WrittenPrices,
  path: KeyPath,
  side: "import" | "export",
): Promise<PricesOn> {
  if (typeof written === "number" && !context.changes?.length) return () => toPriceMicros(written);
  const prices = await loadPrices(context, written, path, side);
  return (day) =>
    compactPrices(prices(wholeSpan(context.file, context.calendar, day)).map(toPriceMicros));
}

function refuseOwnKeys(file: SettingsFile, keys: CommunityKeys): void {
  const given: [KeyPath, unknown][] = [
    [["allocation"], keys.allocation],
    [["price"], keys.price],
    [["tariff", "network"], keys.tariff.network],
    ...keys.members.flatMap(({ share, tariff }, index): [KeyPath, unknown][] => [
      [["members", index, "share"], share],
      [["members", index, "tariff"], tariff],
    ]),
  ];
  const [path] = given.find(([, value]) => value !== undefined) ?? [];
  if (!path) return;
  const cause = `\`${String(path.at(-1))}\` is for members who keep their own suppliers`;
  throw file.error(path, `${cause}. Add \`supply: own\`, or take it out`);
}

/** One who leaves may hand their share on, so the sum is taken on each day that someone joins. */
function refuseExcessShares(file: SettingsFile, members: readonly MemberKeys[]): void {
  for (const day of new Set(members.map(({ joined }) => joined ?? -Infinity))) {
    const shares = members.map((member) => (isMemberOn(member, day) ? (member.share ?? 0) : 0));
    const most = 1 + ROUNDING_PER_SHARE * shares.filter(Boolean).length;
    let running = 0;
    const index = shares.findIndex((share) => (running += share) > most);
    if (index < 0) continue;
    const percent = Number((100 * sum(shares)).toFixed(4));
    const when = Number.isFinite(day) ? ` from ${formatDay(day)}` : "";
    throw file.error(
      ["members", index, "share"],
      `the members' shares add up to ${percent}%${when}, and pass 100% here`,
    );
  }
}
