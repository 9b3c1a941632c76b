import { expect } from "chai";
import fc from "fast-check";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadCommunity } from "../../server/community/load-community.ts";
import { parseDay } from "../../server/core/calendar.ts";
import { daysOf } from "../../server/core/months.ts";
import { parseMoney, sumMoney } from "../../server/core/units.ts";
import { readRoster } from "../../server/members/roster.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { monthsOf, reopenMonth } from "../../server/reports/invoices/months.ts";
import { parseReference, postingsUnder } from "../../server/reports/invoices/reference.ts";
import { drawUpStatements } from "../../server/reports/statements/statements.ts";
import { readInvoiceRecords } from "../../server/state/invoice-journal.ts";
import { balancesOf, edit, jsonOf, oracleFor, workedExample } from "../support/communities.ts";
import { forceClose } from "../support/invoices.ts";
import { scratchFolder } from "../support/scratch.ts";
import { serviceFor, seconds, walletIn, WORKED_BILLS } from "../support/service.ts";

const IDS = ["seller", "small", "large"];
const DEPOSIT = 10_000_000_000n;

async function statementsOf(oracle, month) {
  await oracle.client.sync();
  const { manifest, paths } = oracle.state;
  const records = await readInvoiceRecords(paths.folder, oracle.client);
  return drawUpStatements(
    { ...oracle, manifest, roster: readRoster(paths), records },
    daysOf(month),
  );
}

async function settle(oracle, folder, dates) {
  oracle.community = await loadCommunity(folder);
  await runDays(oracle, dates.map(parseDay));
}

describe("arrivals, corrections and closings in any order", () => {
  const DATES = ["2025-05-31", "2025-06-01", "2025-06-30", "2025-07-01"];
  const MONTHS = ["2025-05", "2025-06", "2025-07"];
  const arrival = fc.record({
    id: fc.constantFrom(...IDS),
    date: fc.constantFrom(...DATES),
    wh: fc.integer({ min: 1, max: 9999 }),
  });
  const step = fc.oneof(
    { arbitrary: arrival, weight: 3 },
    { arbitrary: fc.constantFrom(...MONTHS), weight: 1 },
  );

  async function play(steps) {
    const folder = workedExample({ days: DATES, vat: 19, fee: 0.0333 });
    const setNoon = ({ id, date }, reading) => {
      const file = join(folder, `${id}.csv`);
      writeFileSync(
        file,
        readFileSync(file, "utf8").replace(RegExp(`(${date}T12:00),.*`), `$1,${reading}`),
      );
    };
    for (const date of DATES) setNoon({ id: "small", date }, ",");
    const { oracle } = await oracleFor(folder);
    const closings = new Map();
    const close = (month) =>
      forceClose(oracle, month).then(
        (closing) => closings.set(month, closing),
        ({ message }) => expect(message).to.include("nothing to invoice"),
      );
    for (const each of steps) {
      if (typeof each === "string") await close(each);
      else {
        setNoon(each, each.id === "seller" ? `0,${each.wh / 1000}` : `${each.wh / 1000},0`);
        await settle(oracle, folder, [each.date]);
      }
    }
    await settle(oracle, folder, DATES);
    for (const month of [...MONTHS, "2025-08"]) await close(month);
    return { oracle, closings };
  }

  it("put every posted amount on exactly one invoice", async () => {
    let corrected = 0;
    const property = fc.asyncProperty(
      fc.array(step, { minLength: 10, maxLength: 14 }),
      async (steps) => {
        const { oracle, closings } = await play(steps);
        const invoices = [...closings.values()].flatMap((closing) => closing.invoices);
        expect(invoices.map(({ number }) => Number(number.slice(4)))).to.eql(
          invoices.map((_, index) => index + 1),
        );
        const postedOn = (some) =>
          sumMoney(some.flatMap(({ lines }) => lines.map(({ posted }) => parseMoney(posted))));
        const left = IDS.map(
          (id) => DEPOSIT - postedOn(invoices.filter(({ member }) => member === id)),
        );
        expect(left).to.eql(await balancesOf(oracle));

        const seen = [];
        for (const invoice of invoices) {
          const postings = postingsUnder(oracle.client.history, parseReference(invoice.reference));
          expect(sumMoney(postings.map(({ amount }) => parseMoney(amount)))).to.equal(
            postedOn([invoice]),
          );
          seen.push(
            ...postings.flatMap(({ transactions }) =>
              transactions.map((hash) => invoice.member + hash),
            ),
          );
        }
        expect(new Set(seen).size).to.equal(seen.length);
        for (const [month, closing] of closings) {
          const { members } = await statementsOf(oracle, month);
          expect(members.map(({ charges }) => charges.gross)).to.eql(
            closing.invoices.map(({ gross }) => gross),
          );
        }
        corrected += invoices.filter(({ corrections }) => Number(corrections) !== 0).length;
        await oracle.close();
      },
    );
    await fc.assert(property, { numRuns: 6, endOnFailure: true });
    expect(corrected).to.be.above(5);
  });
});

describe("meter files that are uploaded one after another", () => {
  it("give the month that they give at once, though the first reaches into the next", async () => {
    const files = workedExample({ days: ["2025-06-30", "2025-07-01"] });
    const members = Object.fromEntries(IDS.map((id) => [id, { meter: undefined }]));
    const service = await serviceFor(workedExample({ members }), {
      wall: () => seconds("2025-07-02T06:00Z"),
    });
    try {
      const operator = await service.api.as(walletIn(service.state, "operator"));
      for (const member of [3, 1, 2]) {
        const body = readFileSync(join(files, `${IDS[member - 1]}.csv`));
        await operator.ok("uploadMeterFile", { member, name: "meter.csv", body });
        await service.pass();
      }
      const { invoices } = await operator.ok("closeMonth", { month: "2025-06", body: {} });
      expect(invoices.map(({ posted }) => posted)).to.eql(WORKED_BILLS);
    } finally {
      await service.close();
    }
  });
});

describe("a state folder of the first release", () => {
  /** June was settled with a gap, then a day of July, and then June's correction. */
  async function upgraded() {
    const dates = ["2025-06-30", "2025-07-01"];
    const [folder, state] = [workedExample({ days: dates }), scratchFolder()];
    const restore = edit(join(folder, "small.csv"), (text) => text.replace(/.*06-30T12.*\n/, ""));
    const { oracle } = await oracleFor(folder, { state });
    await settle(oracle, folder, dates);
    restore();
    await settle(oracle, folder, dates);
    await oracle.close();
    rmSync(join(state, "invoices.journal"));
    return (await oracleFor(folder, { state })).oracle;
  }
  const postedIn = ({ invoices }) => sumMoney(invoices.map(({ posted }) => parseMoney(posted)));

  it("keeps the months that it had closed, whose corrections are on the next invoice", async () => {
    const oracle = await upgraded();
    const records = await readInvoiceRecords(oracle.state.paths.folder, oracle.client);
    expect(monthsOf(oracle, records).map(({ status }) => status)).to.eql(["inherited", "open"]);
    const { members } = await statementsOf(oracle, "2025-06");
    expect(members.map(({ bill }) => bill)).to.eql(["-0.400000", "0.000000", "0.700000"]);
    expect(postedIn(await forceClose(oracle, "2025-07"))).to.equal(900_000n);
    expect(await reopenMonth(oracle, "2025-06").catch(String)).to.include("2025-06 stays closed");
    expect(postedIn(await forceClose(oracle, "2025-06"))).to.equal(300_000n);
    await oracle.close();
  });

  it("can reopen them", async () => {
    const oracle = await upgraded();
    await reopenMonth(oracle, "2025-06");
    expect(postedIn(await forceClose(oracle, "2025-06"))).to.equal(600_000n);
    expect(postedIn(await forceClose(oracle, "2025-07"))).to.equal(600_000n);
    await oracle.close();
  });

  it("gives the same closed periods before and after its upgrade, and can be invoiced", async () => {
    const cwd = scratchFolder();
    cpSync(join(import.meta.dirname, "../formats/v1"), cwd, { recursive: true });
    const run = (...args) => jsonOf([...args, "--state", "state"], { cwd });
    const before = await run("statements", "--to", "2025-06-05");
    const { members } = await run("run", "community", "--to", "2025-06-10");
    expect(await run("statements", "--to", "2025-06-05")).to.eql(before);
    const { invoices } = await run("invoices", "community", "--month", "2025-06", "--force");
    expect(invoices.map(({ posted }) => posted)).to.eql(members.map(({ bill }) => bill));
  });
});
