import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type uPlot from "uplot";
import { sum } from "../../server/core/units.ts";
import { useLocale } from "../shell/community.ts";
import { perLocale, t } from "../text/language.ts";
import { kwh } from "../text/words.ts";
import { Table } from "../ui/table.tsx";
import { Legend } from "./legend.tsx";
import { drawPlot } from "./plot.ts";
import type { Series, Steps } from "./plot.ts";

interface ChartProps {
  label: string;
  steps: Steps;
  /** Values are Wh, micros, or micros per kWh. */
  measure: "energy" | "money" | "price";
  series: readonly Series[];
  /** Stands over the axis, such as "kWh per hour". */
  unit: string;
  /** What the legend's sums cover, such as "Whole day". */
  whole: string;
}

const DARK = matchMedia("(prefers-color-scheme: dark)");
const KEY_STEPS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1, Home: -1e3, End: 1e3 };
const TICK = perLocale(
  (locale) => new Intl.NumberFormat(locale, { maximumFractionDigits: 3, notation: "compact" }),
);

/** Pointing, touching or the arrow keys read off a step in the legend. */
export function Chart({ label, steps, measure, series, unit, whole }: ChartProps): VNode {
  const locale = useLocale();
  const element = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | undefined>(undefined);
  const [step, setStep] = useState<number | undefined>(undefined);
  const [tabulated, setTabulated] = useState(false);
  const { names } = steps;
  const hasSum = measure !== "price";

  useLayoutEffect(() => {
    const tick = (value: number): string =>
      hasSum
        ? TICK().format(Math.abs(value) / (measure === "energy" ? 1e3 : 1e6))
        : locale.price(value);
    const draw = (): void => {
      plot.current?.destroy();
      plot.current = drawPlot(element.current!, { series, steps, tick, onStep: setStep });
    };
    const observer = new ResizeObserver(draw);
    observer.observe(element.current!);
    DARK.addEventListener("change", draw);
    return () => {
      observer.disconnect();
      DARK.removeEventListener("change", draw);
    };
  }, [JSON.stringify([names, series])]);
  useLayoutEffect(() => () => plot.current?.destroy(), []);

  const pointAt = (wanted: number): void => {
    const middle = Math.max(0, Math.min(names.length - 1, Math.floor(wanted))) + 0.5;
    plot.current?.setCursor({ left: plot.current.valToPos(middle, "x"), top: 0 });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const by = KEY_STEPS[event.key];
    if (by === undefined) return;
    event.preventDefault();
    pointAt((step ?? names.length / 2) + by);
  };
  const onPointerMove = ({ pointerType, clientX }: PointerEvent): void => {
    if (pointerType === "mouse" || !plot.current) return;
    pointAt(plot.current.posToVal(clientX - plot.current.over.getBoundingClientRect().left, "x"));
  };

  const show = (value: number | null | undefined): string => {
    if (value === null || value === undefined) return "–";
    if (measure === "money") return locale.money(BigInt(value));
    return measure === "energy" ? kwh(value) : locale.price(value);
  };
  const figureOf = ({ values }: Series): string | undefined => {
    if (step !== undefined) return show(values[step]);
    return hasSum ? show(sum(values.map((value) => value ?? 0))) : undefined;
  };

  return (
    <figure class="chart" aria-label={label}>
      <div class="chart-axes">
        <span>{unit}</span>
        <span>{step === undefined ? hasSum && whole : names[step]}</span>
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
            rows={[...names.keys()]}
            firstRows={names.length}
            columns={[
              { title: t("history.span"), cell: (row) => names[row] },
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
