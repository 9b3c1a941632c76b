// A month of trading and settling, by today's code and by the released commit's.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { PACKAGE_ROOT } from "../../server/package-root.ts";
import type { RunSummary } from "../../server/reports/bills/read-back.ts";
import { Skipped } from "./benchmark.ts";
import type { Benchmark, Figure } from "./benchmark.ts";
import { commonwattIn, showCost } from "./command.ts";
import type { Run } from "./command.ts";

const RELEASE = "9f7e64f";
const MEMBERS = 100;
/** A machine's speed can drift within minutes, so the two take turns, and the middle ratio counts. */
const PAIRS = 3;
const DAYS = process.env.COMMONWATT_BENCH_DAYS ?? "30";
const MARKET = process.env.COMMONWATT_BENCH_MARKET ?? "equilibrium";

/** The built checkout that `COMMONWATT_RELEASED` names, or one built here from git history. */
function releasedCheckout(folder: string): string {
  if (process.env.COMMONWATT_RELEASED) return resolve(process.env.COMMONWATT_RELEASED);
  const checkout = join(folder, "released");
  const steps: [string, ...string[]][] = [
    ["git", "clone", "--no-checkout", PACKAGE_ROOT, checkout],
    ["git", "-C", checkout, "checkout", RELEASE],
    [process.execPath, join(checkout, "scripts/launcher/task.js"), "build"],
  ];
  for (const [program, ...args] of steps) {
    const { status, stderr, error } = spawnSync(program, args, { encoding: "utf8" });
    if (status === 0) continue;
    const cause = error?.message ?? stderr.trim().split("\n").at(-1);
    throw new Skipped(`cannot build ${RELEASE} (${cause}). Set COMMONWATT_RELEASED to a checkout`);
  }
  return checkout;
}

type Pair = Record<"released" | "today", Run<RunSummary>>;

const ratioOf = ({ released, today }: Pair): number => today.seconds / released.seconds;

function compare(pairs: readonly Pair[]): Figure[] {
  const middle = pairs.toSorted((a, b) => ratioOf(a) - ratioOf(b))[Math.floor(pairs.length / 2)]!;
  const { released, today } = middle;
  const ratio = ratioOf(middle);
  const traded = ({ result: { trades } }: Run<RunSummary>): string =>
    `${trades.count.toLocaleString("en")} trades`;
  const differences = today.result.members.map(({ bill }, index) =>
    Math.abs(Number(bill) - Number(released.result.members[index]!.bill)),
  );
  return [
    {
      name: `${DAYS} days of ${MEMBERS} members and 96 slots, ${MARKET}: deploy, trade, settle`,
      measured: `${showCost(today)}: ${ratio.toFixed(2)} of the time`,
      baseline: `${RELEASE}: ${showCost(released)}`,
      target: { text: "at most half", met: ratio <= 0.5 },
    },
    {
      name: "Its processor time, on all threads",
      measured: `${today.cpuSeconds.toFixed(1)} s: ${(today.cpuSeconds / released.cpuSeconds).toFixed(2)} of the baseline`,
      baseline: `${released.cpuSeconds.toFixed(1)} s`,
    },
    {
      name: "Its result",
      measured: `${traded(today)}, and no bill differs by more than ${Math.max(...differences).toFixed(6)}`,
      baseline: traded(released),
    },
    {
      name: `The ratio in each of ${pairs.length} pairs of runs`,
      measured: pairs.map((pair) => ratioOf(pair).toFixed(2)).join(", "),
      baseline: pairs.map((pair) => `${pair.released.seconds.toFixed(1)} s`).join(", "),
    },
  ];
}

export const benchmark: Benchmark = () => {
  const folder = mkdtempSync(join(tmpdir(), "commonwatt-bench-"));
  try {
    const released = releasedCheckout(folder);
    const community = join(folder, "community");
    // The release writes it, so that both can read it.
    commonwattIn(released, "init", community, "--members", String(MEMBERS), "--days", DAYS);
    const run = (checkout: string, state: string): Run<RunSummary> =>
      commonwattIn(checkout, "run", community, "--market", MARKET, "--state", join(folder, state));
    const pairs = Array.from({ length: PAIRS }, (_, pair) => ({
      released: run(released, `before-${pair}`),
      today: run(PACKAGE_ROOT, `after-${pair}`),
    }));
    return Promise.resolve(compare(pairs));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
};
