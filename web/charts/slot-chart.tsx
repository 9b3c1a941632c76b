import type { VNode } from "preact";
import type { Day } from "../../server/core/calendar.ts";
import { useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { Chart } from "./chart.tsx";
import type { Series, Steps } from "./plot.ts";

interface SlotChartProps {
  label: string;
  day: Day;
  measure: "energy" | "price";
  series: readonly Series[];
}

/** One day, slot by slot. The axis counts slots, so days of 23 or 25 hours need no care. */
export function SlotChart({ day, ...chart }: SlotChartProps): VNode {
  const locale = useLocale();
  const edges = locale.slotEdges(day);
  const steps: Steps = {
    names: edges.slice(1).map((_, slot) => locale.slots(day, slot)),
    marks: (isNarrow) =>
      [...edges.entries()].filter(
        ([, time]) => time.endsWith(":00") && parseInt(time) % (isNarrow ? 6 : 3) === 0,
      ),
  };
  const unit =
    chart.measure === "energy"
      ? t("chart.perSlot", { minutes: locale.calendar.slotMinutes })
      : t("chart.perKwh", { symbol: locale.symbol });
  return <Chart {...chart} steps={steps} unit={unit} whole={t("chart.wholeDay")} />;
}
