import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type uPlot from "uplot";
import type { Day } from "../../server/core/calendar.ts";
import { sum } from "../../server/core/units.ts";
import { useLocale } from "../shell/community.ts";
import { perLocale, t } from "../text/language.ts";
import { kwh } from "../text/words.ts";
import { Table } from "../ui/table.tsx";
import { Legend } from "./legend.tsx";
import { drawPlot } from "./plot.ts";
import type { Series } from "./plot.ts";

interface SlotChartProps {
  label: string;
  day: Day;
  /** Values are Wh, or micros per kWh. */
  measure: "energy" | "price";
  series: readonly Series[];
}

const DARK = matchMedia("(prefers-color-scheme: dark)");
const KEY_STEPS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1, Home: -1e3, End: 1e3 };
const TICK = perLocale(
  (locale) => new Intl.NumberFormat(locale, { maximumFractionDigits: 3, notation: "compact" }),
);

/** One day, slot by slot. Pointing, touching or the arrow keys read off a slot in the legend. */
export function SlotChart({ label, day, measure, series }: SlotChartProps): VNode {
  const locale = useLocale();
  const element = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | undefined>(undefined);
  const [slot, setSlot] = useState<number | undefined>(undefined);
  const [tabulated, setTabulated] = useState(false);
  const edges = locale.slotEdges(day);
  const slots = edges.length - 1;
  const isEnergy = measure === "energy";

  useLayoutEffect(() => {
    const tick = (value: number): string =>
      isEnergy ? TICK().format(Math.abs(value) / 1000) : locale.price(value);
    const draw = (): void => {
      plot.current?.destroy();
      plot.current = drawPlot(element.current!, { series, edges, tick, onSlot: setSlot });
    };
    const observer = new ResizeObserver(draw);
    observer.observe(element.current!);
    DARK.addEventListener("change", draw);
    return () => {
      observer.disconnect();
      DARK.removeEventListener("change", draw);
    };
  }, [day, JSON.stringify(series)]);
  useLayoutEffect(() => () => plot.current?.destroy(), []);

  const pointAt = (wanted: number): void => {
    const middle = Math.max(0, Math.min(slots - 1, Math.floor(wanted))) + 0.5;
    plot.current?.setCursor({ left: plot.current.valToPos(middle, "x"), top: 0 });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = KEY_STEPS[event.key];
    if (step === undefined) return;
    event.preventDefault();
    pointAt((slot ?? slots / 2) + step);
  };
  const onPointerMove = ({ pointerType, clientX }: PointerEvent): void => {
    if (pointerType === "mouse" || !plot.current) return;
    pointAt(plot.current.posToVal(clientX - plot.current.over.getBoundingClientRect().left, "x"));
  };

  const show = (value: number | null | undefined): string => {
    if (value === null || value === undefined) return "–";
    return isEnergy ? kwh(value) : locale.price(value);
  };
  const figureOf = ({ values }: Series): string | undefined => {
    if (slot !== undefined) return show(values[slot]);
    return isEnergy ? show(sum(values.map((value) => value ?? 0))) : undefined;
  };
  const { slotMinutes } = locale.calendar;

  return (
    <figure class="chart" aria-label={label}>
      <div class="chart-axes">
        <span>
          {isEnergy
            ? t("chart.perSlot", { minutes: slotMinutes })
            : t("chart.perKwh", { symbol: locale.symbol })}
        </span>
        <span>
          {slot === undefined ? isEnergy && t("chart.wholeDay") : locale.slots(day, slot)}
        </span>
      </div>
      <div
        ref={element}
        class="plot"
        role="img"
        aria-label={t("chart.keys", { label })}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onPointerMove={onPointerMove}
        onBlur={() => plot.current?.setCursor({ left: -10, top: -10 })}
      />
      <Legend entries={series.map((each) => ({ ...each, figure: figureOf(each) }))} />
      <details onToggle={(event) => setTabulated(event.currentTarget.open)}>
        <summary>{t("chart.figures")}</summary>
        {tabulated && (
          <Table
            label={t("chart.figuresOf", { label })}
            rows={[...edges.keys()].slice(0, -1)}
            firstRows={slots}
            columns={[
              { title: t("common.from"), cell: (row) => edges[row] },
              ...series.map(({ label: title, values }) => ({
                title,
                numeric: true,
                cell: (row: number) => show(values[row]),
              })),
            ]}
          />
        )}
      </details>
    </figure>
  );
}
