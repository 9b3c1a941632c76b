// The end of June in the worked example, with VAT of 20% and a fee of 10, paid through a bank. The bills
// of -0.433334, 0.266667 and 0.766667 make invoices of 11.57, 12.32 and 12.92.
import { expect } from "chai";
import { unzipSync } from "fflate";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { edit, workedExample } from "../support/communities.ts";
import { camt, DEBITED, entry, ISSUER } from "../support/invoices.ts";
import { seconds, serviceFor, walletIn } from "../support/service.ts";
import {
  accessibilityFindings,
  describeInBrowser,
  DESKTOP,
  launchChromium,
  newVisitor,
  serveDemo,
} from "../web/browser.ts";

const NAME = "<b>Ωmega Muster</b>";

const community = () =>
  workedExample({
    days: ["2025-06-30"],
    ...{ money: "bank", vat: 20, issuer: ISSUER, invoices: { memberFee: 10 } },
    members: { small: { name: NAME, postalAddress: "7 Larch Lane", ...DEBITED } },
  });

describe("the routes for invoices", () => {
  const month = "2025-06";
  let service, operator, small, restore;
  before(async () => {
    const folder = community();
    restore = edit(join(folder, "large.csv"), (text) => text.replace(/.*T03.*\n/, ""));
    service = await serviceFor(folder, { wall: () => seconds("2025-07-01T06:00Z") });
    operator = await service.api.as(walletIn(service.state, "operator"));
    small = await service.api.as(walletIn(service.state, "wallet/small"));
  });
  after(() => service.close());

  it("list what is missing, and close only what the operator saw", async () => {
    const { findings, total } = await operator.ok("month", { month });
    expect(findings[0]).to.eql({
      kind: "missing",
      blocks: true,
      members: ["large"],
      days: ["2025-06-30"],
    });
    expect(total).to.equal("36.810000");
    const refusal = (body) => operator.refusal("closeMonth", { month, body });
    expect(await refusal({})).to.include("409 conflict: readings are missing");
    expect(await refusal({ force: true, total: "1.000000" })).to.include("has changed");
    restore();
    await service.pass();
  });

  it("set a last day, but none before a settled day", async () => {
    const leave = (left) => ({ member: 3, body: { left } });
    expect(await operator.refusal("setLastDay", leave("2025-06-29"))).to.include(
      "before 2025-06-30",
    );
    await operator.ok("setLastDay", leave("2025-06-30"));
    expect(await operator.all("departures")).to.eql([{ member: 3, left: "2025-06-30" }]);
  });

  it("issue each invoice once, though two requests come together", async () => {
    const [one, other] = await Promise.all(
      [1, 2].map(() => operator.ok("closeMonth", { month, body: {} })),
    );
    expect(other).to.eql(one);
    expect(one.invoices.map(({ final }) => final?.left)).to.eql([
      undefined,
      undefined,
      "2025-06-30",
    ]);
    expect((await operator.all("invoices")).map(({ gross }) => Number(gross))).to.eql([
      12.92, 12.32, 11.57,
    ]);
  });

  it("show a member their own invoices, and nothing else", async () => {
    const [{ number }] = await small.all("memberInvoices", { member: 2 });
    expect((await small.call("invoice", { member: 2, number, format: "pdf" })).text).to.match(
      /^%PDF/,
    );
    expect(await small.refusal("invoice", { member: 2, number: "INV-000001" })).to.match(/^404/);
    const others = {
      invoice: { member: 1, number: "INV-000001" },
      memberInvoices: { member: 1 },
      ...{
        invoices: {},
        bankEntries: {},
        departures: {},
        month: { month },
        monthDocuments: { month },
      },
      ...{ closeMonth: { month }, reopenMonth: { month }, setLastDay: { member: 2 } },
      ...{ bookPayment: {}, bookStatement: {}, dismissBankEntry: { entry: "x" } },
    };
    for (const [name, parts] of Object.entries(others)) {
      expect(await small.refusal(name, parts), name).to.match(/^403/);
    }
  });

  it("book payments, and keep names and accounts off the chain and out of the log", async () => {
    const body = camt([
      entry(12.32, { endToEnd: "INV-000002" }),
      entry(11.57, { text: "from the seller" }),
    ]);
    const [{ id }] = (await operator.ok("bookStatement", { body })).unmatched;
    await operator.ok("bookPayment", { body: { invoice: "INV-000001", entry: id } });
    await operator.ok("bookPayment", { body: { invoice: "INV-000003" } });
    expect((await operator.all("invoices")).map(({ status }) => status)).to.eql([
      "paid",
      "paid",
      "paid",
    ]);
    expect((await operator.all("members")).map(({ balance }) => Number(balance))).to.eql([0, 0, 0]);
    const entries = await small.all("entries", { member: 2, bills: "false" });
    expect(entries.map(({ kind, change }) => [kind, change])).to.eql([
      ["payment", "12.320000"],
      ["charge", "-12.053333"],
    ]);

    const seen = service.logged.join() + readFileSync(join(service.state, "chain.journal"), "utf8");
    for (const secret of ["Muster", "Larch", DEBITED.iban, ISSUER.iban]) {
      expect(seen).not.to.include(secret).and.not.include(Buffer.from(secret).toString("hex"));
    }
  });
});

describeInBrowser("the end of a month in the app", () => {
  let browser, service;
  before(
    async () =>
      ([browser, service] = await Promise.all([launchChromium(), serveDemo(community())])),
  );
  after(() => Promise.all([browser?.close(), service?.stop()]));

  it("takes a checklist, one confirmation, one download and a bank statement", async () => {
    const { page, complaints } = await newVisitor(browser, { viewport: DESKTOP });
    const press = (name) => page.getByRole("button", { name, exact: true }).click();
    const sees = (text) => page.getByText(text).first().waitFor();
    await page.goto(`${service.url}/#/operator/invoices`);
    await press("Connect");
    await page.getByRole("dialog").getByText("Operator", { exact: true }).click();
    await sees("No reading is missing");
    await sees(NAME);
    await press("Close June 2025");
    await sees("They come to €36.81");
    await press("Issue 3 invoices");
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      press("Download the month"),
    ]);
    expect(unzipSync(readFileSync(await download.path()))).to.have.all.keys(
      ...[
        "INV-000001.pdf",
        "INV-000002.pdf",
        "INV-000003.pdf",
        "invoices.csv",
        "direct-debits.xml",
      ],
    );

    const entries = [
      entry(12.32, { endToEnd: "INV-000002" }),
      entry(5, { text: "INV-000003" }),
      entry(11.57, { text: "power" }),
    ];
    const statement = { name: "s.xml", mimeType: "text/xml", buffer: Buffer.from(camt(entries)) };
    await page.getByLabel("Choose a statement").setInputFiles(statement);
    await sees("Part paid");
    await sees("It names no invoice");
    expect(await accessibilityFindings(page)).to.eql([]);
    await press("Assign");
    await page.getByLabel("Invoice, and what").selectOption("INV-000001 · seller · €11.57");
    await press("Book");
    await press("Book a payment on INV-000003");
    await press("Book");
    await sees("Nothing is open");

    await page.getByRole("button", { name: /^Wallet/ }).click();
    await page.getByRole("dialog").getByText("small", { exact: true }).click();
    await page.evaluate(() => (location.hash = "/member"));
    await sees("To pay so far");
    await page.getByRole("link", { name: "Your invoices" }).click();
    await page.getByRole("button", { name: "INV-000002 as PDF" }).waitFor();
    expect(complaints).to.eql([]);
  });
});
