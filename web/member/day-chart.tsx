import type { VNode } from "preact";
import type { MemberDay } from "../../server/http/api/bills.ts";
import type { Series } from "../charts/plot.ts";
import { SlotChart } from "../charts/slot-chart.tsx";
import { t } from "../text/language.ts";
import { dayOf } from "../text/locale.ts";
import { Empty } from "../ui/notice.tsx";

/** Where a member's energy came from and went to, as it is billed. */
export function DayChart({ data }: { data: MemberDay }): VNode {
  const { netWh, ownWh, tradedWh, sharedWh, gridWh } = data;
  if (netWh.every((net) => net === null)) {
    return (
      <Empty icon="clock" title={t("dayChart.none")}>
        {t("dayChart.noneText")}
      </Empty>
    );
  }
  const flow = (sign: 1 | -1, ...parts: Series["values"][]): Series["values"] =>
    netWh.map((net, slot) =>
      net === null
        ? null
        : parts.reduce((wh, part) => wh + Math.max(0, sign * (part[slot] ?? 0)), 0),
    );
  const series: Series[] = [
    { label: t("energy.own"), colour: "own", shape: "above", values: ownWh ?? [] },
    {
      label: t("energy.fromNeighbours"),
      colour: "neighbours",
      shape: "above",
      values: flow(1, tradedWh, sharedWh),
    },
    { label: t("energy.fromGrid"), colour: "grid", shape: "above", values: flow(1, gridWh) },
    {
      label: t("energy.toNeighbours"),
      colour: "neighbours-soft",
      shape: "below",
      values: flow(-1, tradedWh, sharedWh),
    },
    { label: t("energy.toGrid"), colour: "grid-soft", shape: "below", values: flow(-1, gridWh) },
    { label: t("energy.control"), colour: "own", shape: "dashed", values: data.controlWh ?? [] },
  ];
  const inUse = series.filter(({ values }) => values.some(Boolean));
  return (
    <SlotChart label={t("dayChart.label")} day={dayOf(data.day)} measure="energy" series={inUse} />
  );
}
