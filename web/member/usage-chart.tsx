import type { VNode } from "preact";
import type { Day } from "../../server/core/calendar.ts";
import { parseMoney } from "../../server/core/units.ts";
import type { Usage } from "../../server/http/api/account.ts";
import { Chart } from "../charts/chart.tsx";
import type { Series, Steps } from "../charts/plot.ts";
import { useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { dayFormat, dayOf, longMonth, shortDay } from "../text/locale.ts";
import { Segments } from "../ui/fields.tsx";
import { energySeries } from "./day-chart.tsx";
import { partsOf } from "./spans.ts";
import type { Span, Stretch } from "./spans.ts";

const TOPICS = ["energy", "cost", "saving"] as const;

export type Topic = (typeof TOPICS)[number];

const MARKS: Record<Exclude<Span, "day">, (day: Day) => string> = {
  week: dayFormat({ weekday: "short" }),
  month: dayFormat({ day: "numeric" }),
  year: dayFormat({ month: "short" }),
};

/** How many labels fit under the bars, on a phone and elsewhere. */
const MOST_MARKS = { narrow: 7, wide: 16 };

interface UsageChartProps {
  span: Exclude<Span, "day">;
  stretch: Stretch;
  items: readonly Usage[];
  topic: Topic;
  onTopic(topic: Topic): void;
}

/** A bar for each day of a week or month, or for each month of a year. */
export function UsageChart({ span, stretch, items, topic, onTopic }: UsageChartProps): VNode {
  const { symbol } = useLocale();
  const parts = partsOf(span, stretch);
  const rows = parts.map(({ from, to }) =>
    items.find((item) => dayOf(item.from) >= from && dayOf(item.from) <= to),
  );
  const steps: Steps = {
    names: parts.map(({ from }) => (span === "year" ? longMonth(from) : shortDay(from))),
    asBars: true,
    marks(isNarrow) {
      const every = Math.ceil(parts.length / MOST_MARKS[isNarrow ? "narrow" : "wide"]);
      const all = parts.map(({ from }, index): [number, string] => [
        index + 0.5,
        MARKS[span](from),
      ]);
      return all.filter((_, index) => index % every === 0);
    },
  };
  const unit = topic === "energy" ? "kWh" : symbol;
  return (
    <>
      <Segments
        label={t("usage.topic")}
        options={TOPICS.map((value) => ({ value, label: t(`usage.${value}`) }))}
        value={topic}
        onChange={onTopic}
      />
      <Chart
        label={t(`usage.${topic}`)}
        measure={topic === "energy" ? "energy" : "money"}
        steps={steps}
        series={seriesOf(topic, rows).filter(({ values }) => values.some(Boolean))}
        unit={t(span === "year" ? "usage.perMonth" : "usage.perDay", { unit })}
        whole={t("common.total")}
      />
      <p class="small muted">{t(`usage.about.${topic}`)}</p>
    </>
  );
}

function seriesOf(topic: Topic, rows: readonly (Usage | undefined)[]): Series[] {
  const each = (read: (row: Usage) => number): Series["values"] =>
    rows.map((row) => (row ? read(row) : null));
  const part = (key: "bill" | "saving", sign: 1 | -1): Series["values"] =>
    each((row) => Math.max(sign * Number(parseMoney(row[key])), 0));
  if (topic === "energy") return energySeries((flow) => each((row) => row[`${flow}Wh`]));
  if (topic === "saving") {
    return [
      {
        label: t("savings.saved"),
        colour: "neighbours",
        shape: "above",
        values: part("saving", 1),
      },
      { label: t("savings.extra"), colour: "warn", shape: "below", values: part("saving", -1) },
    ];
  }
  const micros = (money = "0"): number => Number(parseMoney(money));
  return [
    {
      label: t("bills.plain"),
      colour: "ink",
      shape: "line",
      values: each((row) => micros(row.gridOnly)),
    },
    { label: t("savings.you.pay"), colour: "grid", shape: "above", values: part("bill", 1) },
    {
      label: t("savings.you.earn"),
      colour: "neighbours-soft",
      shape: "below",
      values: part("bill", -1),
    },
    {
      label: t("bill.supplier"),
      colour: "grid-soft",
      shape: "above",
      values: each((row) => Math.max(micros(row.supplierBill), 0)),
    },
    {
      label: t("bill.supplierCredit"),
      colour: "own",
      shape: "below",
      values: each((row) => Math.max(-micros(row.supplierBill), 0)),
    },
  ];
}
