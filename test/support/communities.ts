import { expect } from "chai";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { audit } from "../../server/audit/audit.ts";
import { NODE_TOOLS } from "../../server/audit/node-tools.ts";
import { daysBetween } from "../../server/core/calendar.ts";
import { writeExample } from "../../server/community/example.ts";
import { loadCommunity } from "../../server/community/load-community.ts";
import { openOracle } from "../../server/oracle/open-oracle.ts";
import { commonwatt } from "./cli.ts";
import { scratchFolder } from "./scratch.ts";
import { contractsOf } from "./contracts.ts";

/** A small generated community, in hourly slots. Gives its folder. */
export async function smallExample(options = {}) {
  const folder = scratchFolder();
  await writeExample(folder, { members: 4, days: 2, slotMinutes: 60, ...options });
  return folder;
}

/**
 * Three homes that do nothing but at noon, when one gives 2 kWh and the others take 1 and 3.
 *
 * At 0.30 and 0.10 a shared kWh saves 0.20. Of the six orders of joining, the seller adds 0, 0, 1, 2,
 * 2 and 2 kWh, the small buyer 1 in one of them, and the large buyer the rest. So the Shapley shares
 * are 7/6, 1/6 and 4/6 kWh, and a day's bills are -13/30, 8/30 and 23/30.
 */
export function workedExample({ days = ["2025-06-02"], ...settings } = {}) {
  const folder = scratchFolder();
  const noon = { seller: "0,2", small: "1,0", large: "3,0" };
  for (const [id, reading] of Object.entries(noon)) {
    const rows = days.flatMap((day) =>
      Array.from({ length: 24 }, (_, hour) => {
        return `${day}T${String(hour).padStart(2, "0")}:00,${hour === 12 ? reading : "0,0"}\n`;
      }),
    );
    writeFileSync(join(folder, `${id}.csv`), `time,import_kwh,export_kwh\n${rows.join("")}`);
  }
  const community = {
    name: "Worked example",
    timezone: "Europe/Berlin",
    currency: "EUR",
    slotMinutes: 60,
    tariff: { import: 0.3, export: 0.1 },
    ...settings,
    members: Object.keys(noon).map((id) => ({ id, meter: `${id}.csv`, ...settings.members?.[id] })),
  };
  writeFileSync(join(folder, "community.yaml"), JSON.stringify(community, null, 2));
  return folder;
}

/** A meter file of one day, with nothing but a reading such as `3,0` at noon. */
export function noonFile(day, reading, hours = Array.from({ length: 24 }, (_, hour) => hour)) {
  const rows = hours.map(
    (hour) => `${day}T${String(hour).padStart(2, "0")}:00,${hour === 12 ? reading : "0,0"}\n`,
  );
  return `time,import_kwh,export_kwh\n${rows.join("")}`;
}

/** Changes a text file, and gives a function that changes it back. */
export function edit(file, change) {
  const before = readFileSync(file, "utf8");
  const after = change(before);
  expect(after, `the edit of ${file}`).not.to.equal(before);
  writeFileSync(file, after);
  return () => writeFileSync(file, before);
}

/** Runs a command that must succeed, and gives its JSON. */
export async function jsonOf(args, options) {
  const { status, stdout, stderr } = await commonwatt([...args, "--json"], options);
  expect(status, stderr + stdout).to.equal(0);
  return JSON.parse(stdout);
}

/** An oracle in this process, with all the community's days and the warnings it has given. */
export async function oracleFor(folder, options = {}) {
  const community = await loadCommunity(folder);
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const oracle = await openOracle({ community, state: scratchFolder(), warn, ...options });
  return { oracle, warnings, days: daysBetween(community.period.first, community.period.last) };
}

export function auditOf({ network, client, evidence }, options = {}) {
  const { address } = client.deployment;
  return audit({ rpc: network.rpc, address, evidence, tools: NODE_TOOLS, ...options });
}

/** Each member's balance as the ledger itself stores it, member 1 first. */
export async function balancesOf({ client }) {
  const { members } = await client.sync();
  const accounts = [...members.keys()].map((member) => contractsOf(client).ledger.accounts(member));
  return (await Promise.all(accounts)).map(({ balance }) => balance);
}
