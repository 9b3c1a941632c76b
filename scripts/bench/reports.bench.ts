// How reading and billing a month's report scales with its points.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sum } from "../../server/core/units.ts";
import type { Benchmark } from "./benchmark.ts";
import { commonwatt } from "./command.ts";
import type { Cost } from "./command.ts";
import { reportRows, reportWorkbook } from "./eda-workbook.ts";
import type { MadeUpPoint } from "./eda-workbook.ts";

const START = Date.parse("2026-05-01T00:00+02:00") / 1000;
const QUARTERS = 31 * 96;

/** Every fourth point generates. They share pro rata. */
function madeUpPoints(count: number): MadeUpPoint[] {
  const generates = (index: number): boolean => index % 4 === 0;
  const metered = (index: number, at: number): number => {
    const noise = (at * 37 + index * 101 + ((at * index) % 53)) % 211;
    const sun = Math.max(0, Math.sin((((at % 96) - 24) / 56) * Math.PI));
    return generates(index) ? Math.round(sun * (600 + 3 * noise)) : 20 + noise;
  };
  const indexes = Array.from({ length: count }, (_, index) => index);
  const [fed, drawn] = [true, false].map((side) => {
    const own = indexes.filter((index) => generates(index) === side);
    return Array.from({ length: QUARTERS }, (_, at) => sum(own.map((index) => metered(index, at))));
  }) as [number[], number[]];
  return indexes.map((index) => ({
    id: `AT009999${String(index).padStart(25, "0")}`,
    direction: generates(index) ? "GENERATION" : "CONSUMPTION",
    metered: (at) => metered(index, at),
    shared: (at) => {
      const total = (generates(index) ? fed : drawn)[at]!;
      return total && (metered(index, at) * Math.min(fed[at]!, drawn[at]!)) / total;
    },
  }));
}

function billMonth(count: number): Cost {
  const folder = mkdtempSync(join(tmpdir(), "commonwatt-bench-"));
  try {
    const points = madeUpPoints(count);
    writeFileSync(join(folder, "report.xlsx"), reportWorkbook(reportRows(points, START, QUARTERS)));
    const community = {
      name: "Benchmark",
      timezone: "Europe/Vienna",
      currency: "EUR",
      slotMinutes: 15,
      supply: "own",
      reports: ["report.xlsx"],
      sharing: "fixed-price",
      price: { buy: 0.12, sell: 0.1 },
      tariff: { import: 0.28, export: 0.06, network: 0.07 },
      members: points.map(({ id }, index) => ({ id: `member-${index}`, points: [id] })),
    };
    writeFileSync(join(folder, "community.json"), JSON.stringify(community));
    const run = commonwatt<{ allocationCheck: { slots: number; differing: number } }>(
      "bills",
      folder,
    );
    const { slots, differing } = run.result.allocationCheck;
    if (slots !== QUARTERS || differing > 0) throw new Error("the report was not read as written");
    return run;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const benchmark: Benchmark = async () => {
  const [small, large] = [billMonth(20), billMonth(200)];
  const ratio = large.cpuSeconds / small.cpuSeconds;
  return [
    {
      name: "Reading, checking and billing a month's report of 200 points",
      measured: `${large.cpuSeconds.toFixed(1)} s of CPU, ${ratio.toFixed(1)}×`,
      baseline: `20 points: ${small.cpuSeconds.toFixed(1)} s`,
      target: { text: "at most 12×", met: ratio <= 12 },
    },
    {
      name: "Its peak memory",
      measured: `${large.megabytes.toFixed()} MB`,
      baseline: `20 points: ${small.megabytes.toFixed()} MB`,
      target: { text: "at most 1 GB", met: large.megabytes <= 1000 },
    },
  ];
};
