// Whole commands: a large day, and a long history.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { AuditReport } from "../../server/audit/audit.ts";
import { formatDay } from "../../server/core/calendar.ts";
import { EXAMPLE_DEFAULTS, writeExample } from "../../server/community/example.ts";
import type { RunSummary } from "../../server/reports/bills/read-back.ts";
import type { Benchmark, Figure } from "./benchmark.ts";
import { commonwatt, showCost } from "./command.ts";
import type { Run } from "./command.ts";

/** Three days of readings to forecast from, and the day itself. */
const DAYS_READ = 4;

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
        measured: `${showCost(run)}, ${trades.toLocaleString("en")} trades`,
        baseline: `100 members: ${showCost(small!.run)}`,
        target: { text: "trades, within 2 GB", met: trades > 0 && run.megabytes <= 2000 },
      },
      {
        name: "Its audit",
        measured: showCost(audit),
        baseline: `100 members: ${showCost(small!.audit)}`,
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
  const ratio = year.seconds / month.seconds;
  return [
    {
      name: "Settling a year of 15 members",
      measured: `${showCost(year)}: ${ratio.toFixed(1)} times the month`,
      baseline: `30 days: ${showCost(month)}`,
      target: { text: "at most 12 times", met: ratio <= 12 },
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
