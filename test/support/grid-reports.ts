// Small communities with made-up reports from their grid operator.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { reportRows, reportWorkbook } from "../../scripts/bench/eda-workbook.ts";
import { scratchFolder } from "./scratch.ts";

export const NOON = 48;
export const midnight = (date, offset = "+02:00") => Date.parse(`${date}T00:00${offset}`) / 1000;
export const pointId = (number) => `AT009999${String(number).padStart(25, "0")}`;

/** A point that meters and shares this many Wh at noon of each day, and nothing else. */
export function noonPoint(number, metered, shared, more = {}) {
  return {
    id: pointId(number),
    direction: number >= 200 ? "GENERATION" : "CONSUMPTION",
    metered: (at) => (at % 96 === NOON ? metered : 0),
    shared: (at) => (at % 96 === NOON ? shared : 0),
    ...more,
  };
}

/** 2,000 Wh meet 1,000 and 3,000, so each consumer gets half. */
export const threePoints = (more = {}) => [
  noonPoint(101, 1000, 500, more[101]),
  noonPoint(102, 3000, 1500, more[102]),
  noonPoint(201, 2000, 2000, more[201]),
];

export const rowsOf = (points, first = "2026-06-01", days = 1) =>
  reportRows(points, midnight(first), 96 * days);
export const reportOf = (points, first, days, created) =>
  reportWorkbook(rowsOf(points, first, days), created);

export function folderWith(files, folder = scratchFolder()) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export const THREE_MEMBERS = [
  `{ id: anna, points: [${pointId(101)}] }`,
  `{ id: ben, points: [${pointId(102)}] }`,
  `{ id: roof, points: [${pointId(201)}] }`,
];

/** Its first member stands on line 11. */
export function reportedCommunity(reports, members = THREE_MEMBERS, listed = Object.keys(reports)) {
  const lines = [
    "name: Reported",
    "timezone: Europe/Vienna",
    "currency: EUR",
    "slotMinutes: 15",
    "supply: own",
    `reports: [${listed.join(", ")}]`,
    "sharing: fixed-price",
    "price: { buy: 0.12, sell: 0.10 }",
    "tariff: { import: 0.28, export: 0.06, network: 0.07 }",
    "members:",
    ...members.map((member) => `  - ${member}`),
  ];
  return folderWith({ ...reports, "community.yaml": lines.join("\n") });
}

export async function rejection(promise) {
  const error = await promise.then(
    () => new Error("nothing was refused"),
    (thrown) => thrown,
  );
  if (error.name !== "InputError") throw error;
  return error.message;
}
