import { expect } from "chai";
import fc from "fast-check";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { loadCommunity } from "../../server/community/load-community.ts";
import { readBankStatement } from "../../server/reports/invoices/camt.ts";
import { bankFiles, bankName } from "../../server/reports/invoices/sepa.ts";
import { workedExample } from "../support/communities.ts";
import { camt, DEBITED, entry, IBAN, ISSUER } from "../support/invoices.ts";
import { describeWithSharedData, sharedPath } from "../support/shared-data.ts";

const NAMES = [
  "<&>\"' ]]>",
  "王小明",
  "श्रीमती शर्मा",
  "דוד",
  "😀",
  "\u0000\ud800",
  "Ω".repeat(200),
  "#",
];

function issueFor(names, more) {
  const invoices = names.flatMap((name, index) =>
    ["debit", "payout"].map((method, side) => ({
      number: `INV-${String(2 * index + side + 1).padStart(6, "0")}`,
      ...{ method, month: "2025-06", dueDate: "2025-07-15", recipient: { name, ...DEBITED } },
      due: `${side ? "-" : ""}${index}.100000`,
    })),
  );
  const issuer = { ...ISSUER, name: names[0] };
  return { month: "2025-06", issued: "2025-07-01", currency: "EUR", issuer, invoices, ...more };
}

const read = (text) => readBankStatement({ name: "s.xml", bytes: Buffer.from(text) });
const refusalOf = (members, issuer = ISSUER) =>
  loadCommunity(workedExample({ issuer, members })).then(() => "", String);

describe("bank files", () => {
  it("have each invoice's amount and number, and their sum", () => {
    for (const { xml, invoices } of bankFiles(issueFor(NAMES), "INV")) {
      const values = (tag) =>
        [...xml.matchAll(RegExp(`<${tag}[^>]*>([^<]*)`, "g"))].map(([, v]) => v);
      expect(values("InstdAmt")).to.eql(NAMES.map((_, index) => `${index}.10`));
      expect(values("CtrlSum")).to.eql(["28.80", "28.80"]);
      expect(values("EndToEndId")).to.eql(invoices);
    }
  });

  it("spell any name in the characters that SEPA allows", () => {
    expect(bankName("Müller & Söhne, Łódź")).to.equal("Muller + Sohne, Lodz");
    const allowed = (name) => /^(?! )[A-Za-z\d/?:().,'+ -]{1,70}$/.test(bankName(name));
    fc.assert(fc.property(fc.string({ unit: "binary", maxLength: 200 }), allowed));
  });

  it("are not written for another currency, or for simulated readings", () => {
    expect(bankFiles(issueFor(["A"], { currency: "CHF" }), "INV")).to.eql([]);
    expect(bankFiles(issueFor(["A"], { simulation: "central" }), "INV")).to.eql([]);
  });
});

describe("bank details in the community file", () => {
  it("are refused with the member's id and line, and never repeated", async () => {
    const refusal = await refusalOf({ small: { iban: IBAN.replace(/1$/, "2") } });
    expect(refusal).to.match(/community.yaml:\d+: the IBAN of member "small" is wrong/);
    expect(refusal).not.to.include("1904");
    expect(await refusalOf({ small: { mandate: DEBITED.mandate } })).to.include(
      "a mandate and no iban",
    );
    const issuer = { ...ISSUER, creditorId: "DE97ZZZ09999999999" };
    expect(await refusalOf({}, issuer)).to.include("creditorId");
  });

  it("may be written in groups and in lower case", async () => {
    const members = { small: { iban: "at61 1904 3002 3457 3201" } };
    const { invoicing } = await loadCommunity(workedExample({ members }));
    expect(invoicing.customers.get("small").iban).to.equal(IBAN);
  });
});

describe("a bank statement", () => {
  it("is refused with its line if it is something else, cut short, or has a wrong value", () => {
    const good = camt([entry(5, { text: "x" })]);
    expect(() => read("<Document/>")).to.throw("s.xml:1: this is not a bank statement");
    expect(() => read("")).to.throw("not valid XML");
    expect(() => read(good.slice(0, -30))).to.throw("not valid XML");
    expect(() => read(good.replace("5.00", "5,00"))).to.throw(
      's.xml:4: expected an amount such as 12.50, found "5,00"',
    );
    expect(() => read(good.replace("CRDT", "IN"))).to.throw("s.xml:4: expected CRDT or DBIT");
    expect(() => read(good.replace("09-15", "09-31"))).to.throw("s.xml:4: expected a booking date");
  });

  it("reads the same with a prefix on its names, and in UTF-16", () => {
    const plain = camt([entry(5, { text: "Müller" })]);
    const prefixed = plain.replace(/<(\/?)(?=\w)/g, "<$1ns2:").replace("xmlns", "xmlns:ns2");
    expect(read(prefixed)).to.eql(read(plain));
    expect(read(Buffer.from(`\ufeff${plain}`, "utf16le"))).to.eql(read(plain));
  });
});

describeWithSharedData("ISO 20022's own files", () => {
  it("include two statements, which are read", () => {
    const movementsOf = (name) =>
      read(readFileSync(sharedPath("bank", name))).movements.map(({ micros, date, references }) => [
        micros,
        date,
        ...references,
      ]);
    expect(movementsOf("camt053.v2.multi.statement.xml")).to.eql([
      [8_850_000n, "2014-12-31", "Transaction Description 1", "000000001"],
      [-7_000_000n, "2014-12-31", "Transaction Description 2", "000000002"],
    ]);
    expect(movementsOf("camt053.v8.xml")).to.eql([
      [8_850_000n, "2014-12-31", "4654654654654654", "MUELL/FINP/RA12345"],
    ]);
  });

  if (spawnSync("xmllint", ["--version"]).status !== 0) it("skipped: the schemas need xmllint");
  else {
    it("include the schemas, which our files pass with any characters in a name", () => {
      const files = bankFiles(issueFor(NAMES), "ABCDEFGHIJ");
      for (const [index, schema] of ["pain.008.001.08.xsd", "pain.001.001.09.xsd"].entries()) {
        const args = ["--noout", "--schema", sharedPath("bank", schema), "-"];
        const { status, stderr } = spawnSync("xmllint", args, { input: files[index].xml });
        expect(status, String(stderr)).to.equal(0);
      }
    });
  }
});
