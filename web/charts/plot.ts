// The drawing behind a chart. Its x axis counts steps, such as slots or days.
import uPlot from "uplot";

export type Colour =
  "ink" | "warn" | "info" | "own" | "neighbours" | "neighbours-soft" | "grid" | "grid-soft";

export interface Series {
  label: string;
  colour: Colour;
  /** Areas stack: `above` upwards from zero, and `below` downwards. */
  shape: "above" | "below" | "line" | "dashed";
  /** One for each step. Null leaves a gap. */
  values: readonly (number | null)[];
}

export interface Steps {
  /** What each is called while it is read off, such as `12:00–13:00`. */
  names: readonly string[];
  /** The axis's labels, each at a number of steps from the start. */
  marks(isNarrow: boolean): [at: number, label: string][];
  /** Leaves a gap between one step and the next. */
  asBars?: boolean;
}

interface PlotOptions {
  series: readonly Series[];
  steps: Steps;
  tick(value: number): string;
  onStep(step: number | undefined): void;
}

const FONT = "12px Inter, system-ui, sans-serif";
const NARROW_PIXELS = 480;

/** A step is two points, so that it is drawn whole even between gaps. A bar's third is its gap. */
const STEP = [0, 0.999];
const BAR = [0.15, 0.85, 0.999];

/** Where each series' upper edge lies, once those before it on the same side are stacked under it. */
function stacked(series: readonly Series[]): (number | null)[][] {
  const reached: Record<"above" | "below", number[]> = { above: [], below: [] };
  return series.map(({ shape, values }) => {
    if (shape === "line" || shape === "dashed") return [...values];
    const side = reached[shape];
    return values.map((value, slot) => {
      if (value === null) return null;
      return (side[slot] = (side[slot] ?? 0) + (shape === "above" ? value : -value));
    });
  });
}

/** A dash across each bar. uPlot's own gaps leave slivers between bars this close together. */
const acrossBars: uPlot.Series.PathBuilder = (plot, series) => {
  const stroke = new Path2D();
  const x = (point: number): number => plot.valToPos(plot.data[0][point]!, "x", true);
  for (let point = 0; point < plot.data[0].length; point += BAR.length) {
    const value = plot.data[series]![point];
    if (typeof value !== "number") continue;
    const y = plot.valToPos(value, "y", true);
    stroke.moveTo(x(point), y);
    stroke.lineTo(x(point + 1), y);
  }
  return { stroke };
};

export function drawPlot(element: HTMLElement, options: PlotOptions): uPlot {
  const { series, steps, tick, onStep } = options;
  const style = getComputedStyle(element);
  const colour = (name: string): string => style.getPropertyValue(`--${name}`);
  const marks = new Map(steps.marks(element.clientWidth < NARROW_PIXELS));
  const axis = { font: FONT, stroke: colour("muted"), ticks: { show: false }, gap: 6 };

  const offsets = steps.asBars ? BAR : STEP;
  const xs = steps.names.flatMap((_, step) => offsets.map((offset) => step + offset));
  const ys = stacked(series).map((values) =>
    values.flatMap((value) => [value, value, null].slice(0, offsets.length)),
  );
  const drawn = series.map(({ shape, colour: name }): uPlot.Series => {
    const look =
      shape === "line" || shape === "dashed"
        ? { stroke: colour(name), width: 2, dash: shape === "dashed" ? [5, 4] : [] }
        : { fill: colour(name), width: 0 };
    const paths = steps.asBars && shape === "line" ? { paths: acrossBars } : {};
    return { ...look, ...paths, points: { show: false } };
  });

  return new uPlot(
    {
      width: element.clientWidth,
      height: element.clientHeight,
      padding: [8, 18, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false }, points: { show: false } },
      scales: {
        x: { time: false, range: [0, steps.names.length] },
        y: {
          range: (_, min, max) => uPlot.rangeNum(Math.min(min, 0), Math.max(max, 0), 0.1, true),
        },
      },
      axes: [
        {
          ...axis,
          size: 28,
          gap: 12,
          grid: { show: false },
          splits: [...marks.keys()],
          values: () => [...marks.values()],
        },
        {
          ...axis,
          size: 46,
          space: 36,
          grid: { stroke: colour("line"), width: 1 },
          values: (_, splits) => splits.map(tick),
        },
      ],
      // Tall areas go at the back.
      series: [{}, ...drawn.toReversed()],
      hooks: {
        setCursor: [
          ({ cursor: { idx } }) =>
            onStep(typeof idx === "number" ? Math.floor(idx / offsets.length) : undefined),
        ],
      },
    },
    [xs, ...ys.toReversed()],
    element,
  );
}
