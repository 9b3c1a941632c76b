import { expect } from "chai";
import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BIN, commonwatt } from "../support/cli.ts";
import { balancesOf, jsonOf, oracleFor, workedExample } from "../support/communities.ts";
import { camt, DEBITED, entry, IBAN, ISSUER } from "../support/invoices.ts";
import { scratchFolder } from "../support/scratch.ts";

const SWITCH = import.meta.resolve("../support/kill-switch.ts");

/** In the middle of the record, between it and its block, and in the middle of that. */
const JOURNAL_WRITES = [
  ["invoices.journal", 0],
  ["invoices.journal", 1],
  ["chain.journal", 0],
];

/** Gives whether the command was killed, halfway through that write to that file. */
function killedAt([file, write], args) {
  const env = { ...process.env, KILL_IN: file, KILL_AT: String(write + 0.5) };
  const { signal, status, stderr } = spawnSync(
    process.execPath,
    ["--import", SWITCH, BIN, ...args],
    { env },
  );
  if (signal !== "SIGKILL") expect(status, String(stderr)).to.equal(0);
  return signal === "SIGKILL";
}

const contentsOf = (folder) =>
  readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "hex")]);

// With VAT of 20% on what is received, the worked example's bills make invoices of -0.43, 0.32 and 0.92.
describe("with bank money, killing", () => {
  const members = { seller: { iban: IBAN }, small: DEBITED };
  const community = workedExample({
    days: ["2025-06-30"],
    money: "bank",
    vat: 20,
    issuer: ISSUER,
    members,
  });
  const settled = scratchFolder();
  const invoices = (state, out) => [
    "invoices",
    community,
    "--state",
    state,
    "--month",
    "2025-06",
    "--out",
    out,
  ];
  const copyOf = (folder) => {
    const copy = scratchFolder();
    cpSync(folder, copy, { recursive: true });
    return copy;
  };
  const balancesIn = async (state) => {
    const { oracle } = await oracleFor(community, { state });
    return balancesOf(oracle).finally(oracle.close);
  };
  before(() => jsonOf(["run", community, "--state", settled]));

  it("`invoices` while it closes a month skips no number and charges nothing twice", async () => {
    const torn = [];
    for (const write of [["INV-000002.pdf", 0], ...JOURNAL_WRITES]) {
      const [state, out] = [copyOf(settled), scratchFolder()];
      expect(killedAt(write, invoices(state, out)), `write ${write}`).to.equal(true);
      const isTorn = (name) => !readFileSync(join(state, name), "utf8").endsWith("\n");
      torn.push(...["invoices.journal", "chain.journal"].filter(isTorn));
      const issued = (await jsonOf(invoices(state, out))).invoices;
      expect(issued.map(({ number, gross }) => [number, Number(gross)])).to.eql([
        ["INV-000001", -0.43],
        ["INV-000002", 0.32],
        ["INV-000003", 0.92],
      ]);
      expect(await balancesIn(state)).to.eql([430_000n, -320_000n, -920_000n]);
      expect(contentsOf(join(state, "invoices/2025-06"))).to.have.length(6);
      expect(contentsOf(out)).to.include.deep.members(contentsOf(join(state, "invoices/2025-06")));
    }
    expect(torn).to.eql(["invoices.journal", "chain.journal"]);
  }).timeout(600_000);

  it("`payments` books each payment once, which leaves every account at zero", async () => {
    const closed = copyOf(settled);
    await jsonOf(invoices(closed, scratchFolder()));
    const file = join(scratchFolder(), "statement.xml");
    const amounts = [-0.43, 0.32, 0.92];
    writeFileSync(
      file,
      camt(amounts.map((amount, index) => entry(amount, { endToEnd: `INV-00000${index + 1}` }))),
    );
    let state;
    for (const write of JOURNAL_WRITES.slice(1)) {
      state = copyOf(closed);
      const payments = ["payments", community, file, "--state", state];
      expect(killedAt(write, payments), `write ${write}`).to.equal(true);
      expect(await jsonOf(payments)).to.deep.include({ open: [], unmatched: [] });
      expect(await balancesIn(state)).to.eql([0n, 0n, 0n]);
    }
    expect((await commonwatt(["audit", "--state", state])).status).to.equal(0);
  }).timeout(600_000);
});
