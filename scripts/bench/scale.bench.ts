// Whole commands, each in a process of its own: a large day, and a long history.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { AuditReport } from "../../server/audit/audit.ts";
import { PACKAGE_ROOT } from "../../server/package-root.ts";
import { formatDay } from "../../server/core/calendar.ts";
import { EXAMPLE_DEFAULTS, writeExample } from "../../server/community/example.ts";
import type { RunSummary } from "../../server/reports/bills/read-back.ts";
import type { Benchmark, Figure } from "./benchmark.ts";

interface Run<T> {
  result: T;
  seconds: number;
  /** The process's peak resident memory, worker threads and the EVM included. */
  megabytes: number;
}

const BIN = join(PACKAGE_ROOT, "scripts/launcher/commonwatt.js");
const REPORT_MEMORY = `data:text/javascript,process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS))`;
/** Three days of readings to forecast from, and the day itself. */
const DAYS_READ = 4;

function commonwatt<T>(...args: string[]): Run<T> {
  const start = performance.now();
  const command = ["--import", REPORT_MEMORY, BIN, ...args, "--json"];
  const options = { encoding: "utf8", maxBuffer: 2 ** 28 } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, command, options);
  if (status !== 0) throw new Error(`commonwatt ${args.join(" ")} failed: ${stderr}${stdout}`);
  const peaks = [...stderr.matchAll(/^peak (\d+)$/gm)].map(([, kibibytes]) => Number(kibibytes));
  return {
    result: JSON.parse(stdout) as T,
    seconds: (performance.now() - start) / 1000,
    megabytes: (Math.max(...peaks) * 1024) / 1e6,
  };
}

const cost = ({ seconds, megabytes }: Run<unknown>): string =>
  `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`;

async function largeDay(folder: string): Promise<Figure[]> {
  for (const members of [100, 1000]) {
    await writeExample(join(folder, String(members)), { members, days: DAYS_READ });
  }
  const from = formatDay(EXAMPLE_DEFAULTS.firstDay + DAYS_READ - 1);
  return ["equilibrium", "auction"].flatMap((market) => {
    const [small, large] = [100, 1000].map((members) => {
      const state = ["--state", join(folder, `${market}-${members}`)];
      const community = join(folder, String(members));
      const run = commonwatt<RunSummary>(
        "run",
        community,
        "--from",
        from,
        "--market",
        market,
        ...state,
      );
      return { run, audit: commonwatt<AuditReport>("audit", ...state) };
    });
    const { run, audit } = large!;
    const trades = run.result.trades.count;
    return [
      {
        name: `A day of 1,000 members and 96 slots, ${market}: deploy, trade, settle`,
        measured: `${cost(run)}, ${trades.toLocaleString("en")} trades`,
        baseline: `100 members: ${cost(small!.run)}`,
        target: { text: "trades, within 2 GB", met: trades > 0 && run.megabytes <= 2000 },
      },
      {
        name: "Its audit",
        measured: cost(audit),
        baseline: `100 members: ${cost(small!.audit)}`,
        target: { text: "passes, within 2 GB", met: audit.result.ok && audit.megabytes <= 2000 },
      },
    ];
  });
}

async function longHistory(folder: string): Promise<Figure[]> {
  const settle = async (days: number): Promise<Run<RunSummary>> => {
    await writeExample(join(folder, `${days}-days`), { members: 15, days });
    return commonwatt(
      "run",
      join(folder, `${days}-days`),
      "--state",
      join(folder, `${days}-state`),
    );
  };
  const [month, year] = [await settle(30), await settle(365)];
  const state = ["--state", join(folder, "365-state")];
  const reopened = commonwatt("deploy", join(folder, "365-days"), ...state);
  const ratio = year.seconds / month.seconds;
  return [
    {
      name: "Settling a year of 15 members",
      measured: `${cost(year)}: ${ratio.toFixed(1)} times the month`,
      baseline: `30 days: ${cost(month)}`,
      target: { text: "at most 12 times", met: ratio <= 12 },
    },
    {
      name: "Reopening that year's state",
      measured: cost(reopened),
      baseline: `settling it: ${year.seconds.toFixed(1)} s`,
      target: { text: "under 10 s", met: reopened.seconds < 10 },
    },
  ];
}

export const benchmark: Benchmark = async () => {
  const folder = mkdtempSync(join(tmpdir(), "commonwatt-bench-"));
  try {
    return [...(await largeDay(folder)), ...(await longHistory(folder))];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
};
