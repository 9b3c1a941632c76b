// Reads a bank statement in ISO 20022's camt.053, from version 2 on.
import { parseDay } from "../../core/calendar.ts";
import { parseMoney, sumMoney } from "../../core/units.ts";
import type { Micros } from "../../core/units.ts";
import { walkXml } from "../../meters/files/xml.ts";
import type { XmlElement } from "../../meters/files/xml.ts";
import { quote, Report } from "../../meters/report.ts";
import type { SourceFile } from "../../meters/series.ts";
import { decodeText } from "../../meters/text.ts";

/** An entry that the bank has booked, or one transaction of a batch. */
export interface Movement {
  statement: string;
  account: string;
  date: string;
  /** Positive when money came in. */
  micros: Micros;
  currency: string;
  /** The bank's own ids for it. Not every bank gives any. */
  bankIds: string[];
  party: string;
  partyAccount: string;
  /** What the payer wrote, and the ids that they gave it. */
  references: string[];
  /** What the bank added, which may be worded differently in each export. */
  remarks: string[];
  /** The ids of the file of ours that it came from. */
  batchIds: string[];
  isReturn: boolean;
}

export interface BankStatement {
  movements: Movement[];
  /** How many entries are only announced. */
  pending: number;
}

interface Element extends XmlElement {
  children: Element[];
}

const RETURN_CODES = ["UPDD", "RRTN", "PRDD", "RPCR", "RCDD"];
const NO_ID = /^(NOTPROVIDED|NONREF|)$/i;

/** The elements at the end of a path such as `Refs/EndToEndId`. */
function all(from: Element | readonly Element[], path: string): Element[] {
  return path
    .split("/")
    .reduce(
      (found, name) =>
        found.flatMap(({ children }) => children.filter((each) => each.name === name)),
      [from].flat(),
    );
}

function texts(from: Element | readonly Element[], ...paths: string[]): string[] {
  const found = paths.flatMap((path) => all(from, path).map(({ text }) => text.trim()));
  return found.filter((text) => !NO_ID.test(text));
}

export function readBankStatement(file: SourceFile): BankStatement {
  const report = new Report(file.name, "other");
  const root = parse(decodeText(file), report);
  const statements = all(root, "BkToCstmrStmt/Stmt");
  if (statements.length === 0) {
    throw report.error("this is not a bank statement in the format camt.053", root.line);
  }
  let pending = 0;
  const movements = statements.flatMap((statement) =>
    all(statement, "Ntry").flatMap((entry) => {
      const [status = "BOOK"] = texts(entry, "Sts/Cd", "Sts/Prtry", "Sts");
      if (status === "BOOK") return movementsOf(statement, entry, report);
      pending += 1;
      return [];
    }),
  );
  return { movements, pending };
}

function parse(xml: string, report: Report): Element {
  const waiting: Element[] = [];
  walkXml(xml, report, (element) => {
    const first = waiting.findLastIndex(({ parent }) => parent !== element.name) + 1;
    waiting.push({ ...element, children: waiting.splice(first) });
  });
  return waiting[0]!;
}

/** A batch is split only if its transactions state amounts that add up to it. */
function movementsOf(statement: Element, entry: Element, report: Report): Movement[] {
  const [amount] = all(entry, "Amt");
  const sign = signOf(entry, report);
  if (!amount || !sign) throw report.error("this entry lacks its Amt or CdtDbtInd", entry.line);
  const currency = amount.attributes.Ccy ?? texts(statement, "Acct/Ccy")[0] ?? "";
  const whole = sign * microsOf(amount, report);
  const transactions = all(entry, "NtryDtls/TxDtls");
  const parts = transactions.flatMap((transaction) => {
    const own = ["Amt", "AmtDtls/TxAmt/Amt", "AmtDtls/InstdAmt/Amt"]
      .flatMap((path) => all(transaction, path))
      .find(({ attributes }) => (attributes.Ccy ?? currency) === currency);
    return own && transactions.length > 1
      ? [(signOf(transaction, report) ?? sign) * microsOf(own, report)]
      : [];
  });
  const splits =
    parts.length > 1 && parts.length === transactions.length && sumMoney(parts) === whole;

  const movementOf = (details: Element[], micros: Micros): Movement => {
    const side = micros > 0n ? "Dbtr" : "Cdtr";
    const lines = texts(details, "RmtInf/Ustrd");
    const codes = texts([entry, ...details], "BkTxCd/Domn/Fmly/SubFmlyCd");
    return {
      statement: texts(statement, "Id")[0] ?? "",
      account: texts(statement, "Acct/Id/IBAN", "Acct/Id/Othr/Id")[0] ?? "",
      date: dateOf(statement, entry, report),
      micros,
      currency,
      bankIds: [...texts(entry, "AcctSvcrRef"), ...texts(details, "Refs/AcctSvcrRef")],
      party: texts(details, `RltdPties/${side}/Nm`, `RltdPties/${side}/Pty/Nm`)[0] ?? "",
      partyAccount: texts(details, `RltdPties/${side}Acct/Id/IBAN`)[0] ?? "",
      references: [
        // Banks break a text into lines wherever one is full.
        ...(lines.length > 0 ? [lines.join(" ")] : []),
        ...texts(details, "RmtInf/Strd/CdtrRefInf/Ref", "RmtInf/Strd/RfrdDocInf/Nb"),
        ...texts(details, "RmtInf/Strd/AddtlRmtInf", "Refs/EndToEndId"),
      ],
      remarks: [
        ...texts(details, "Refs/InstrId", "AddtlTxInf"),
        ...(splits ? [] : texts(entry, "AddtlNtryInf")),
      ],
      batchIds: splits
        ? []
        : texts(
            entry,
            "NtryDtls/Btch/PmtInfId",
            "NtryDtls/Btch/MsgId",
            "NtryDtls/TxDtls/Refs/PmtInfId",
          ),
      isReturn:
        all(details, "RtrInf").length > 0 ||
        texts(entry, "RvslInd").some((flag) => flag === "true" || flag === "1") ||
        codes.some((code) => RETURN_CODES.includes(code)),
    };
  };
  return splits
    ? transactions.map((transaction, index) => movementOf([transaction], parts[index]!))
    : [movementOf(transactions, whole)];
}

function signOf(element: Element, report: Report): bigint | undefined {
  const [indicator] = all(element, "CdtDbtInd");
  if (!indicator) return undefined;
  const text = indicator.text.trim();
  if (text === "CRDT" || text === "DBIT") return text === "CRDT" ? 1n : -1n;
  throw report.error(`expected CRDT or DBIT, found ${quote(text)}`, indicator.line);
}

function microsOf({ text, line }: Element, report: Report): Micros {
  const amount = text.trim();
  if (/^\+?(?=\.?\d)\d{0,12}(\.\d{0,5})?$/.test(amount)) return parseMoney(amount.replace("+", ""));
  throw report.error(`expected an amount such as 12.50, found ${quote(amount)}`, line);
}

function dateOf(statement: Element, entry: Element, report: Report): string {
  const [text = ""] = [
    ...texts(entry, "BookgDt/Dt", "BookgDt/DtTm", "ValDt/Dt", "ValDt/DtTm"),
    ...texts(statement, "CreDtTm", "Bal/Dt/Dt"),
  ];
  if (parseDay(text.slice(0, 10)) !== undefined) return text.slice(0, 10);
  throw report.error(
    `expected a booking date such as 2025-06-30, found ${quote(text)}`,
    entry.line,
  );
}
