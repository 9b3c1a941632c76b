// Green Button: an Atom feed of the resources of NAESB's Energy Services Provider Interface.
import { SECONDS_PER_HOUR } from "../../core/calendar.ts";
import type { Channel, Flow } from "../channel.ts";
import { walkXml } from "../files/xml.ts";
import { toEnergySeries, usualLength } from "../intervals.ts";
import { asMeterNumber } from "../meter-number.ts";
import { differences, trendOf } from "../register.ts";
import { quote } from "../report.ts";
import type { Report } from "../report.ts";
import { EARLIEST, LATEST } from "../series.ts";
import type { Interval, Series } from "../series.ts";

const FLOWS: Record<string, Flow> = { 1: "import", 4: "net", 19: "export" };
const [WATT_HOURS, WATTS] = ["72", "38"];
const GAS_AND_WATER_UNITS = new Set(["42", "119", "128", "169"]);
const CUMULATIVE_BEHAVIOURS = new Set(["1", "2", "3", "9"]);

/** Edited by hand, estimated in two ways, questionable, and forecast. */
const ESTIMATED_QUALITIES = new Set(["7", "8", "9", "10", "12"]);

const KINDS = ["UsagePoint", "MeterReading", "ReadingType", "IntervalBlock"] as const;
type Kind = (typeof KINDS)[number];

interface Resource {
  kind: Kind;
  fields: Map<string, string>;
  readings: Interval[];
  /** Those of its entry. */
  links: { self: string; related: string[] };
  /** The last of each kind before it, for feeds whose links lead nowhere. */
  preceding: Partial<Record<Kind, Resource>>;
}

export function greenButtonChannels(xml: string, report: Report): Channel[] {
  const resources = readResources(xml, report);
  const byKind = Map.groupBy(resources, ({ kind }) => kind);
  const byLink = new Map<string, Resource>();
  for (const resource of resources) {
    const { self, related } = resource.links;
    // A usage point and a meter reading also name the collections that they own.
    const owned = resource.kind === "ReadingType" ? [] : related;
    for (const link of [self, ...owned]) if (link) byLink.set(`${resource.kind} ${link}`, resource);
  }
  const find = (kind: Kind, links: readonly string[], near: Resource): Resource | undefined => {
    const linked = links.map((link) => byLink.get(`${kind} ${link}`)).find(Boolean);
    return linked ?? near.preceding[kind] ?? byKind.get(kind)?.[0];
  };
  const blocks = (byKind.get("IntervalBlock") ?? []).filter(({ readings }) => readings.length > 0);
  if (blocks.length === 0) throw report.error("this XML holds no Green Button interval readings");

  const owned = blocks.map((block) => {
    const ancestors = ancestorsOf(block.links.self);
    const reading = find("MeterReading", ancestors, block);
    const type = find("ReadingType", reading?.links.related ?? [], block);
    if (!type) {
      throw report.error("there is no ReadingType to give the unit", block.readings[0]!.line);
    }
    const point = find(
      "UsagePoint",
      [...ancestorsOf(reading?.links.self ?? ""), ...ancestors],
      block,
    );
    const id = point?.links.self.split("/").at(-1) ?? "";
    const code = (field: string): string => type.fields.get(field) ?? "";
    const key = [
      id,
      ...[
        "flowDirection",
        "uom",
        "powerOfTenMultiplier",
        "intervalLength",
        "accumulationBehaviour",
      ].map(code),
    ];
    return { block, type, point, id, key: key.join(" ") };
  });
  return [...Map.groupBy(owned, ({ key }) => key).values()].map((group) => {
    const { type, point, id } = group[0]!;
    const readings = group.flatMap(({ block }) => block.readings);
    return channelOf(readings, type.fields, point?.fields.get("kind") ?? "0", id, report);
  });
}

/** `a/b/c`, `a/b` and `a`. */
function ancestorsOf(link: string): string[] {
  const steps = link.split("/", 40);
  return steps.map((_, dropped) => steps.slice(0, steps.length - dropped).join("/"));
}

function channelOf(
  readings: Interval[],
  type: ReadonlyMap<string, string>,
  service: string,
  id: string,
  report: Report,
): Channel {
  const unit = type.get("uom") ?? "";
  const direction = type.get("flowDirection") ?? "0";
  const flow = direction === "0" ? "consumption" : FLOWS[direction];
  const exponent = Number(type.get("powerOfTenMultiplier") || 0);
  const { rises, falls } = trendOf(readings.map(({ value }) => value));
  const isRegister =
    CUMULATIVE_BEHAVIOURS.has(type.get("accumulationBehaviour") ?? "") && rises > 10 * falls;
  const length = usualLength(readings) || Number(type.get("intervalLength") ?? 0);
  const read = (): Series => {
    if (!(Math.abs(exponent) <= 12)) throw report.error("cannot read the powerOfTenMultiplier");
    const scaled = readings.map((reading) => {
      const { start, line } = reading;
      const end = reading.end > start ? reading.end : start + length;
      if (end === start && !isRegister) throw report.error("this reading has no duration", line);
      const hours = unit === WATTS ? (end - start) / SECONDS_PER_HOUR : 1;
      return { ...reading, end, value: reading.value && reading.value * 10 ** exponent * hours };
    });
    if (!isRegister) return toEnergySeries(scaled, report);
    return differences(
      scaled.map((reading) => ({ ...reading, instant: reading.end })),
      report,
    );
  };
  let other: Channel["other"] =
    flow && (unit === WATT_HOURS || unit === WATTS) ? undefined : "something else";
  if (service !== "0" || GAS_AND_WATER_UNITS.has(unit) || type.get("commodity") === "7") {
    other = "gas or water";
  }
  return {
    label: `flow direction ${direction}, unit ${unit}, ${length / 60} min`,
    aliases: flow ? [flow] : [],
    meterIds: [id],
    // Many feeds number each customer's points from 1.
    meterNumber: asMeterNumber(id),
    flow,
    share: undefined,
    // Intervals of up to an hour are equally good: a meter may change between them.
    rank: (length > SECONDS_PER_HOUR ? 4 : 0) + (unit === WATTS ? 2 : 0) + (isRegister ? 1 : 0),
    other,
    isBlank: false,
    read,
  };
}

function readResources(xml: string, report: Report): Resource[] {
  const resources: Resource[] = [];
  let links: Resource["links"] = { self: "", related: [] };
  let [fields, timing] = [new Map<string, string>(), new Map<string, string>()];
  let readings: Interval[] = [];
  let preceding: Resource["preceding"] = {};
  walkXml(xml, report, ({ name, parent, attributes: { rel, href = "" }, text, line }) => {
    if (name === "link" && parent === "entry") {
      if (rel === "related") links.related.push(href.replace(/\/$/, ""));
      if (rel === "self" || (rel === "up" && !links.self)) links.self = href.replace(/\/$/, "");
    } else if (name === "entry") links = { self: "", related: [] };
    else if (parent === "ReadingType" || parent === "ServiceCategory") {
      fields.set(name, text.trim());
    } else if (/^(IntervalReading|timePeriod|ReadingQuality)$/.test(parent ?? "")) {
      timing.set(name, text.trim());
    } else if (name === "IntervalReading") {
      readings.push(readingOf(timing, line, report));
      timing = new Map();
    } else if (KINDS.includes(name as Kind)) {
      resources.push({ kind: name as Kind, fields, readings, links, preceding });
      if (name !== "IntervalBlock") preceding = { ...preceding, [name]: resources.at(-1) };
      [fields, readings] = [new Map(), []];
    }
  });
  return resources;
}

function readingOf(fields: ReadonlyMap<string, string>, line: number, report: Report): Interval {
  const numberOf = (field: string): number | null => {
    const text = fields.get(field) ?? "";
    if (/^[-+]?\d{1,18}(\.\d+)?$/.test(text)) return Number(text);
    if (text === "") return null;
    throw report.error(`cannot read the ${field} ${quote(text)} as a number`, line);
  };
  const start = numberOf("start") ?? NaN;
  const end = start + (numberOf("duration") ?? 0);
  if (!(start >= EARLIEST && end >= start && end < LATEST)) {
    throw report.error("this reading needs a start and a duration, in seconds since 1970", line);
  }
  const estimated = ESTIMATED_QUALITIES.has(fields.get("quality") ?? "");
  return { start, end, value: numberOf("value"), estimated, line };
}
