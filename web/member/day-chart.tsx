import type { VNode } from "preact";
import { flowsThrough } from "../../server/core/flows.ts";
import type { Flow, SlotFlows } from "../../server/core/flows.ts";
import { sum } from "../../server/core/units.ts";
import type { Wh } from "../../server/core/units.ts";
import type { MemberDay } from "../../server/http/api/bills.ts";
import type { Series } from "../charts/plot.ts";
import { SlotChart } from "../charts/slot-chart.tsx";
import { t } from "../text/language.ts";
import { dayOf } from "../text/locale.ts";
import { Empty } from "../ui/notice.tsx";

/** Each flow has the same colour and side in every chart. */
export function energySeries(valuesOf: (flow: Flow | "own") => Series["values"]): Series[] {
  const looks = [
    { flow: "own", colour: "own", shape: "above" },
    { flow: "fromNeighbours", colour: "neighbours", shape: "above" },
    { flow: "fromGrid", colour: "grid", shape: "above" },
    { flow: "toNeighbours", colour: "neighbours-soft", shape: "below" },
    { flow: "toGrid", colour: "grid-soft", shape: "below" },
  ] as const;
  return looks.map(({ flow, ...look }) => ({
    ...look,
    label: t(`energy.${flow}`),
    values: valuesOf(flow),
  }));
}

/** Less than this in a day is the ordinary error of a forecast, and not worth a word. */
const NOTABLE_WH = 50;

/** Of a day's trades, the energy that did not pass the meter, if there is enough to mention. */
export function unmetWh(data: MemberDay, kind: "undelivered" | "unused"): Wh | undefined {
  const wh = sum(flowsThrough(data).map((slot) => slot?.[kind] ?? 0));
  return wh >= NOTABLE_WH ? wh : undefined;
}

/** What went through a member's meter. Trades that did not are lines, apart from it. */
export function DayChart({ data }: { data: MemberDay }): VNode {
  const slots = flowsThrough(data);
  if (slots.every((slot) => slot === null)) {
    return (
      <Empty icon="clock" title={t("dayChart.none")}>
        {t("dayChart.noneText")}
      </Empty>
    );
  }
  const each = (flow: keyof SlotFlows): Series["values"] =>
    slots.map((slot) => slot?.[flow] ?? null);
  const unmet = (flow: "undelivered" | "unused", colour: Series["colour"]): Series => ({
    label: t(`energy.${flow}`),
    colour,
    shape: "dashed",
    values: unmetWh(data, flow) ? each(flow).map((wh) => (wh === 0 ? null : wh)) : [],
  });
  const series: Series[] = [
    { label: t("energy.control"), colour: "ink", shape: "dashed", values: data.controlWh ?? [] },
    unmet("undelivered", "warn"),
    unmet("unused", "info"),
    ...energySeries((flow) => (flow === "own" ? (data.ownWh ?? []) : each(flow))),
  ];
  const inUse = series.filter(({ values }) => values.some(Boolean));
  return (
    <SlotChart label={t("dayChart.label")} day={dayOf(data.day)} measure="energy" series={inUse} />
  );
}
