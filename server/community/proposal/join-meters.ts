// Which meter files are one connection's. Those with the same meter number are. So are those whose
// names differ only in dates and in words for a direction, unless their readings speak against it.
import { records } from "../../meters/intervals.ts";
import type { MeterFile, Series } from "../../meters/series.ts";
import type { MeterSettings } from "../../meters/settings.ts";
import { slugOf } from "./ids.ts";

export interface Meter extends MeterFile {
  settings: Partial<MeterSettings>;
  /** As on a `GivenFile`. */
  joins?: string | undefined;
}

export interface Connection {
  /** Oldest first, so that a later download corrects an earlier one. */
  meters: Meter[];
  /** What the files' names have in common. May be empty. */
  stem: string;
  /** Whether it is only their names that join some of them. */
  isGuessed: boolean;
}

/** Words that say what a file holds, and not whose it is. Slugs have a hyphen between words. */
const NOT_THE_OWNER = [
  String.raw`(?:19|20)\d\d(?:-?(?:[01]\d)(?:-?[0-3]\d(?:t\d+)?)?|-q[1-4])?`,
  String.raw`(?:[0-3]\d-[01]\d|q[1-4])-(?:19|20)\d\d`,
  "import|export|consumption|usage|feed-?in|generation|production|load|pv|solar",
  "(?:netz)?bezug|verbrauch|einspeisung|erzeugung|lieferung|überschuss",
  "afname|injectie|verbruik|teruglevering|consommation|injection|consumo|excedentes",
  "meters?|readings|data|download|lastgang|year|month|to|bis",
  "january|february|march|april|may|june|july|august|september|october|november|december",
  "jan|feb|mar|apr|jun|jul|aug|sept?|oct|nov|dec",
  "januar|jänner|februar|märz|maerz|mai|juni|juli|oktober|dezember|okt|dez",
];
const NOISE = new RegExp(`(?<=^|-)(?:${NOT_THE_OWNER.join("|")})(?=-|$)`, "gu");

/** Two downloads of one meter may differ by a few corrected values. Two homes differ nearly always. */
const MAX_CORRECTED_SHARE = 0.1;

export function stemOf(name: string): string {
  const bare = name.replace(/( ?\(\d+\))?\.\w{1,4}$/, "").normalize("NFC");
  const words = bare.toLowerCase().replace(/[^\p{L}\p{M}\p{N}]+/gu, "-");
  return words.replace(NOISE, "").split("-").filter(Boolean).join("-");
}

/** A file with `joins` is put with the file that it names, or alone if that file is gone. */
export function joinMeters(meters: readonly Meter[]): Connection[] {
  const connections = joinUnplaced(meters.filter(({ joins }) => joins === undefined));
  const placed = meters.filter(({ joins }) => joins !== undefined);
  for (const meter of placed) {
    connections.push({ meters: [meter], stem: stemOf(meter.name), isGuessed: false });
  }
  for (const meter of placed) {
    const own = connections.find((each) => each.meters.includes(meter))!;
    const other = connections.find((each) => each.meters.some(({ name }) => name === meter.joins));
    if (!other || other === own) continue;
    other.meters = inOrder([...other.meters, ...own.meters]);
    connections.splice(connections.indexOf(own), 1);
  }
  return connections;
}

function joinUnplaced(meters: readonly Meter[]): Connection[] {
  const numbered = [
    ...Map.groupBy(meters, (meter) => slugOf(meter.meterId ?? "") || meter).values(),
  ];
  const byStem = Map.groupBy(numbered, (group) => stemOf(group[0]!.name));
  return [...byStem].flatMap(([stem, groups]): Connection[] => {
    // One conflict shows that the name is the portal's, and says nothing of whose the file is.
    const isOne = groups.every((group, at) =>
      groups.slice(0, at).every((other) => group.every((a) => other.every((b) => fit(a, b)))),
    );
    if (isOne && (groups.length === 1 || sidesMeet(groups.flat()))) {
      return [{ meters: inOrder(groups.flat()), stem, isGuessed: groups.length > 1 }];
    }
    return groups.map((group) => ({ meters: inOrder(group), stem: "", isGuessed: false }));
  });
}

function inOrder(meters: readonly Meter[]): Meter[] {
  return meters.toSorted((a, b) => spanOf(a).end - spanOf(b).end);
}

function spanOf({ series }: Meter): { start: number; end: number } {
  const all = Object.values(series);
  return {
    start: Math.min(...all.map((one) => one[0]!.start)),
    end: Math.max(...all.map((one) => one.at(-1)!.end)),
  };
}

/** What a file says flowed in, and what flowed out. */
export function sidesOf({ series }: MeterFile): [Series | undefined, Series | undefined] {
  return [series.import ?? series.load, series.export ?? series.generation];
}

/** A slot needs both directions, so joining two that never meet in time would leave no reading. */
function sidesMeet(meters: readonly Meter[]): boolean {
  const [drawn, fed] = [0, 1].map((side) =>
    meters.map((meter) => sidesOf(meter)[side]).filter((series) => series !== undefined),
  ) as [Series[], Series[]];
  if (drawn.length === 0 || fed.length === 0) return true;
  return drawn.some((one) => fed.some((other) => overlap(one, other)));
}

function overlap(a: Series, b: Series): boolean {
  return b[0]!.start < a.at(-1)!.end && b.at(-1)!.end > a[0]!.start;
}

/** Import and export may have a number each, as in Austria. One direction has only one. */
function fit(a: Meter, b: Meter): boolean {
  const hasTwoNumbers = Boolean(a.meterId && b.meterId);
  const ofB = sidesOf(b);
  return sidesOf(a).every((one, side) => {
    const other = ofB[side];
    return !one || !other || (!hasTwoNumbers && agree(one, other));
  });
}

function agree(a: Series, b: Series): boolean {
  const [from, to] = [a[0]!.start, a.at(-1)!.end];
  if (!overlap(a, b)) return true;
  const inBoth = b.filter(({ start, end, value }) => value && end > from && start < to);
  return records(a, b).changed.length <= MAX_CORRECTED_SHARE * inBoth.length;
}
