// New Zealand's EIEP13A: a table of DET records whose columns the protocol fixes.
import type { Grid } from "../files/csv.ts";

const HEADER = ["ICP", "Time zone", "Serial", "Register", "Start", "End", "Status", "Energy (kWh)"];
const FLOWS: Record<string, string> = { X: "import", I: "export" };

export function isEiep13({ rows }: Grid): boolean {
  // Some retailers leave out the HDR record.
  return rows.slice(0, 3).some(({ cells }) => {
    const isDetail = cells[0] === "DET" && cells[6]! in FLOWS && cells.length >= 13;
    return isDetail || /^HDR,ICPCONS$/i.test(cells.slice(0, 2).join());
  });
}

/** The same readings under a header, for the general reader. */
export function eiep13Grid({ rows }: Grid): Grid {
  const details = rows
    .filter(({ cells }) => cells[0]!.toUpperCase() === "DET" && /^\d/.test(cells[9] ?? ""))
    .map(({ cells, line }) => {
      const [, , icp = "", , zone = "", serial = "", flow = "", content = "", hours = "", ...rest] =
        cells;
      const register = `${FLOWS[flow.toUpperCase()] ?? flow} register ${content}${hours}`;
      return { cells: [icp, zone, serial, register, ...rest.slice(0, 4)], line };
    });
  return { rows: [{ cells: HEADER, line: 1 }, ...details], separator: "," };
}
