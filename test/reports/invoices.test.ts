// The worked example's 30 June, with VAT of 20% and a fee of 10. Its bills are -0.433334, 0.266667 and
// 0.766667, which the members' tokens pay. That leaves 12.00, 12.05 and 12.15 for the bank.
import { expect } from "chai";
import { parse } from "csv-parse/sync";
import { spawnSync } from "node:child_process";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseDay } from "../../server/core/calendar.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { readDocument } from "../../server/reports/invoices/documents.ts";
import { reopenMonth, reviewMonth } from "../../server/reports/invoices/months.ts";
import { bookByHand, bookStatement, dismissEntry } from "../../server/reports/invoices/payments.ts";
import { parseReference, postingsUnder } from "../../server/reports/invoices/reference.ts";
import { statusesOf } from "../../server/reports/invoices/status.ts";
import { readInvoiceRecords } from "../../server/state/invoice-journal.ts";
import { edit, oracleFor, workedExample } from "../support/communities.ts";
import {
  camt,
  DEBITED,
  entry,
  forceClose,
  ISSUER,
  RETURNED,
  transaction,
} from "../support/invoices.ts";

const [ONE, TWO, THREE] = ["INV-000001", "INV-000002", "INV-000003"];
const failureOf = (promise) =>
  promise.then(
    () => "no failure",
    ({ message }) => message,
  );

describe("invoices", () => {
  let oracle, folder, journal, closed, june;
  const records = () => readInvoiceRecords(folder, oracle.client);
  const book = (entries, id) =>
    bookStatement(oracle, { name: "s.xml", bytes: Buffer.from(camt(entries, id)) });
  const openOn = async (today = "2025-09-15") =>
    statusesOf(await records(), today).map(({ open }) => Number(open));
  const reasonsOf = ({ unmatched }) => unmatched.map(({ reason }) => reason);

  before(async () => {
    const members = {
      seller: { name: "דוד כהן", ...DEBITED },
      small: { name: "प्रियंका शर्मा", language: "de", ...DEBITED },
      large: { name: "=王小明", left: "2025-07-01" },
    };
    const settings = { vat: 20, issuer: ISSUER, invoices: { memberFee: 10 }, members };
    let days;
    ({ oracle, days } = await oracleFor(
      workedExample({ days: ["2025-06-30", "2025-07-01"], ...settings }),
    ));
    await runDays(oracle, days);
    ({ folder } = oracle.state.paths);
    june = await forceClose(oracle, "2025-06");
    journal = join(folder, "invoices.journal");
    closed = readFileSync(journal);
  });
  afterEach(() => writeFileSync(journal, closed));
  after(() => oracle.close());

  it("ask the bank only for what tokens have not paid", () => {
    const figures = june.invoices.map(({ number, net, vat, gross, due, method }) => {
      return [number, ...[net, vat, gross, due].map(Number), method];
    });
    expect(figures).to.eql([
      [ONE, 9.57, 2, 11.57, 12, "debit"],
      [TWO, 10.27, 2.05, 12.32, 12.05, "debit"],
      [THREE, 10.77, 2.15, 12.92, 12.15, "transfer"],
    ]);
    expect(june.invoices[0].dueDate).to.equal("2025-09-15");
  });

  it("are the same when the month is closed again, and cannot be reopened", async () => {
    expect(await forceClose(oracle, "2025-06")).to.eql(JSON.parse(JSON.stringify(june)));
    expect(await failureOf(reopenMonth(oracle, "2025-06"))).to.include("never changes");
  });

  it("come with a CSV that adds up, and a reference that the chain bears out", () => {
    const rows = parse(readDocument(folder, june, "invoices.csv"), { bom: true, columns: true });
    const own = rows.filter(({ invoice }) => invoice === THREE);
    expect(own.reduce((total, { amount }) => total + Math.round(amount * 100), 0)).to.equal(1292);
    expect(own[0].name).to.equal("'=王小明");
    const postings = postingsUnder(
      oracle.client.history,
      parseReference(june.invoices[2].reference),
    );
    expect(postings.map(({ day, amount }) => [day, amount])).to.eql([["2025-06-30", "0.766667"]]);
  });

  if (spawnSync("pdftotext", ["-v"]).status !== 0) {
    it("skipped: reading a PDF back needs pdftotext");
  } else {
    it("fit one page, in the member's language and script, or say that they could not", () => {
      const [hebrew, hindi, chinese] = june.invoices.map(({ file }) => {
        const input = readDocument(folder, june, file);
        return String(spawnSync("pdftotext", ["-", "-"], { input }).stdout);
      });
      expect(hebrew).to.include("דוד כהן").and.include("Page 1 of 1").and.include("12.00");
      expect(hindi).to.include("प्रियंका").and.include("Rechnung").and.include("12,32");
      expect(chinese).to.include("WangXiaoMing").and.include("could not be printed");
      expect(june.warnings).to.have.length(1);
      expect(june.warnings[0]).to.match(/^large: some characters could not be printed/);
    });
  }

  it("are refused if a document was altered, or the journal is lost", async () => {
    const restore = edit(join(folder, "invoices/2025-06/invoices.csv"), (text) => `${text} `);
    expect(() => readDocument(folder, june, "invoices.csv")).to.throw("missing or altered");
    restore();
    renameSync(journal, `${journal}.away`);
    expect(await failureOf(forceClose(oracle, "2025-07"))).to.include("restore it from a backup");
  });

  it("wait for the days of the month that are not settled", async () => {
    const review = async (month) =>
      reviewMonth(oracle, await records(), month, parseDay("2025-09-01"));
    const [first] = (await review("2025-07")).findings;
    expect([first.kind, first.blocks, first.days.length]).to.eql(["unsettled", true, 30]);
    expect(await failureOf(review("2052-07"))).to.include("nothing to invoice for 2052-07");
  });

  it("give a leaver back what they paid too much, on their final one", async () => {
    await book([entry(30, { text: THREE })]);
    const { number, final, offset, due, method } = (await forceClose(oracle, "2025-07"))
      .invoices[2];
    expect([number, final.left, method]).to.eql(["INV-000006", "2025-07-01", "payout"]);
    expect([offset, due]).to.eql(["17.850000", "-5.700000"]);
    expect(await openOn()).to.eql([12, 12.05, 0, 12, 12.05, -5.7]);
  });

  describe("and a bank statement", () => {
    const structured = `<RmtInf><Strd><CdtrRefInf><Ref>${ONE}</Ref></CdtrRefInf></Strd></RmtInf>`;
    const NAMINGS = {
      "an end-to-end id": { endToEnd: ONE },
      "a structured reference": { more: structured },
      "free text, in any case and spacing": { text: "Strom Juni,inv 000 001 vom 1.9." },
      "text that is broken into lines": {
        more: "<RmtInf><Ustrd>a INV-00</Ustrd><Ustrd>0001</Ustrd></RmtInf>",
      },
    };
    for (const [title, naming] of Object.entries(NAMINGS)) {
      it(`match by ${title}`, async () => {
        await book([entry(12, naming)]);
        expect(await openOn()).to.eql([0, 12.05, 12.15]);
      });
    }

    it("match a batch by its transactions, by its id, or by a sum that settles all it names", async () => {
      const details =
        transaction({ amount: 12, endToEnd: ONE }) + transaction({ amount: 5, endToEnd: TWO });
      await book([entry(17, { details }), entry(19.2, { text: `${TWO}, ${THREE}` })]);
      expect(await openOn()).to.eql([0, 0, 0]);
      writeFileSync(journal, closed);
      await book([
        entry(24.05, { details: "<Btch><PmtInfId>INV-DEBITS-2025-06.0</PmtInfId></Btch>" }),
      ]);
      expect(await openOn()).to.eql([0, 0, 12.15]);
    });

    it("never match by a guess", async () => {
      const booked = await book([
        entry(12.15, { text: "Electricity, large" }),
        entry(12, { text: "INV-0000012" }),
        entry(12, { text: "INV-000009" }),
        entry(12, { endToEnd: ONE, text: TWO }),
        entry(12, { text: ONE, currency: "CHF" }),
        entry(-12, { text: ONE }),
        entry(12, { text: ONE, status: "PDNG" }),
      ]);
      expect(reasonsOf(booked)).to.eql([
        ...Array(3).fill("no-reference"),
        "several-invoices",
        "currency",
        "direction",
      ]);
      expect(await openOn()).to.eql([12, 12.05, 12.15]);
    });

    it("show part payments, returned debits without the bank's fee, and who is overdue", async () => {
      const { warnings } = await book([
        entry(12, { endToEnd: ONE }),
        entry(-15, { endToEnd: ONE, more: RETURNED }),
        entry(12.05, { endToEnd: TWO }),
        entry(10, { text: THREE }),
      ]);
      expect(warnings[0]).to.include(`${ONE}: the return differs from the payment by 3.00`);
      const on = async (day) =>
        statusesOf(await records(), day).map(({ status, overdue }) => [status, overdue]);
      expect(await on("2025-09-16")).to.eql([
        ["returned", true],
        ["paid", false],
        ["part-paid", true],
      ]);
      expect((await on("2025-09-15"))[0]).to.eql(["returned", false]);
      expect(await openOn()).to.eql([12, 0, 2.15]);
    });

    it("come to the same if a return is booked before its debit", async () => {
      await book([entry(-12, { endToEnd: ONE, more: RETURNED, date: "2025-09-18" })], "S-2");
      await book([entry(12, { endToEnd: ONE })]);
      expect((await openOn())[0]).to.equal(12);
    });

    it("book nothing twice, in the same file or in one that overlaps it", async () => {
      const entries = [
        entry(4, { text: ONE }),
        entry(4, { text: ONE }),
        entry(5, { text: TWO, id: "B-7" }),
      ];
      await book(entries);
      expect(await book(entries)).to.deep.include({ payments: [], known: 3 });
      const overlap = await book([...entries.slice(1), entry(5, { text: TWO, id: "B-8" })], "S-2");
      expect(reasonsOf(overlap)).to.eql(["repeated"]);
      expect(await openOn()).to.eql([4, 2.05, 12.15]);
    });

    it("match an entry later, once its invoice exists", async () => {
      const early = [entry(12, { text: "INV-000004" })];
      await book(early);
      await forceClose(oracle, "2025-07");
      expect((await book(early)).payments).to.have.length(1);
      expect((await records()).unmatched.size).to.equal(0);
    });

    it("let the operator assign, dismiss and book by hand, each once", async () => {
      const entries = [entry(12.15, { text: "thanks" }), entry(-3, { text: "bank fee" })];
      const [payment, fee] = (await book(entries)).unmatched;
      await dismissEntry(oracle, fee.id);
      for (let time = 0; time < 2; time++) {
        await bookByHand(oracle, { invoice: THREE, entry: payment.id, date: "2025-09-20" });
        await bookByHand(oracle, { invoice: "inv-000002", micros: 2_000_000n, date: "2025-09-20" });
        await bookByHand(oracle, { invoice: ONE, date: "2025-09-20" });
      }
      const again = await book([...entries, entry(12, { text: ONE })]);
      expect([again.known, reasonsOf(again)]).to.eql([2, ["booked-by-hand"]]);
      expect(await openOn()).to.eql([0, 10.05, 0]);
    });
  });
});
