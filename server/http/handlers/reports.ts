import { basename } from "node:path";
import { daysBetween, formatDay } from "../../core/calendar.ts";
import type { GridReports, ReportFile } from "../../core/points.ts";
import { checkAllocation } from "../../reports/allocation/check.ts";
import { differencesCsv, totalsByPoint } from "../../reports/allocation/summary.ts";
import { ReportUploads } from "../../service/report-uploads.ts";
import type { GridReport } from "../api/reports.ts";
import type { Context, Handlers } from "../context.ts";
import { Refused } from "../failures.ts";
import { mapPage, periodOf } from "../views/lookup.ts";

const MAX_DIFFERENCES = 1000;

export function reportHandlers({
  oracle,
  liveCommunity,
  scheduler,
}: Context): Handlers<"reports" | "uploadReport" | "removeReport" | "allocationCheck"> {
  const uploads = new ReportUploads(oracle.state.paths.reports, liveCommunity);
  const requireReports = (): GridReports => {
    if (oracle.community.reports) return oracle.community.reports;
    throw new Refused("conflict", "the community file lists no `reports`");
  };
  const describe = ({ path, first, last, points }: ReportFile): GridReport => ({
    upload: uploads.idOf(path) ?? null,
    name: basename(path),
    from: formatDay(first),
    to: formatDay(last),
    points,
  });

  return {
    reports: ({ query }) =>
      mapPage(oracle.community.reports?.files.toReversed() ?? [], query, describe),

    async uploadReport({ query, body, response }) {
      requireReports();
      const { calendar, warnings: known } = oracle.community;
      const name = query.name.replace(/\p{Cc}/gu, "\uFFFD");
      const path = await uploads.add({ name, bytes: body }, calendar.timezone);
      void scheduler.pass();
      const file = requireReports().files.find((each) => each.path === path);
      if (!file) throw new Refused("conflict", "this report is being read, or was just taken back");
      const warnings = oracle.community.warnings
        .filter((warning) => !known.includes(warning))
        .map((warning) => warning.replaceAll(path, name));
      response.status(201);
      return { ...describe(file), warnings };
    },

    async removeReport({ params }) {
      const file = requireReports().files.find(({ path }) => uploads.idOf(path) === params.upload);
      if (!file) throw new Refused("not-found", "there is no such upload");
      await uploads.remove(file.path);
      void scheduler.pass();
      return describe(file);
    },

    allocationCheck({ query, response }) {
      const { from, to } = periodOf(query);
      const days = requireReports().files.flatMap(({ first, last }) =>
        daysBetween(Math.max(from, first), Math.min(to, last)),
      );
      const check = checkAllocation(
        oracle.community,
        [...new Set(days)].sort((a, b) => a - b),
      )!;
      if (query.format === "csv") {
        response.attachment(`allocation_${query.from}_${query.to}.csv`).send(differencesCsv(check));
        return undefined;
      }
      const { key, slots, differences } = check;
      return {
        key,
        slots,
        differing: differences.length,
        points: totalsByPoint(check),
        differences: differences
          .flatMap(({ time, points }) => points.map((point) => ({ time, ...point })))
          .slice(0, MAX_DIFFERENCES),
      };
    },
  };
}
