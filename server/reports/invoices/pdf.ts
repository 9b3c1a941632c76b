import { friendlyFormatIBAN } from "ibantools";
import { loadLanguage } from "../../community/languages.ts";
import type { Closing, Invoice } from "../../core/invoice.ts";
import type { Party } from "../../core/invoicing.ts";
import type { Language, MessageKey, MessageValues } from "../../core/language.ts";
import type { ChargeLine } from "../../core/statement.ts";
import { formatMoney, parseMoney } from "../../core/units.ts";
import { isFixedFee, toCents } from "../statements/charges.ts";
import { left, Sheet, STYLES } from "../statements/sheet.ts";
import type { PrintedSheet, TableRow } from "../statements/sheet.ts";
import { isSepa, paymentCode } from "./sepa.ts";

type Issue = Pick<Closing, "issuer" | "currency" | "chain" | "simulation">;

const CODE_SIDE = 84;
/** Where the address shows through the window of an envelope. */
const ADDRESS_TOP = 150;
const RIGHT_COLUMN = 300;

const negated = (amount: string): string => formatMoney(-parseMoney(amount));
const isZero = (amount: string): boolean => parseMoney(amount) === 0n;

export function invoicePdf(
  issue: Issue,
  invoice: Invoice,
  fonts: readonly string[],
): Promise<PrintedSheet> {
  return new InvoicePage(issue, invoice, fonts).print();
}

class InvoicePage {
  readonly #issue: Issue;
  readonly #invoice: Invoice;
  readonly #language: Language;
  readonly #sheet: Sheet;
  readonly #title: string;

  constructor(issue: Issue, invoice: Invoice, fonts: readonly string[]) {
    this.#issue = issue;
    this.#invoice = invoice;
    this.#language = loadLanguage(invoice.language);
    const isCredit = parseMoney(invoice.gross) < 0n;
    this.#title = this.#text(isCredit ? "invoice.creditNote" : "invoice.title", {
      final: invoice.final !== undefined,
    });
    this.#sheet = new Sheet(`${this.#title} ${invoice.number} · ${issue.issuer.name}`, {
      fonts,
      locale: this.#language.locale,
      respeltNote: this.#text("invoice.respelt"),
      pageLabel: (page, pages) => this.#text("invoice.page", { page, pages }),
    });
  }

  print(): Promise<PrintedSheet> {
    this.#sheet.sideBySide(
      () => this.#addParties(),
      () => this.#addParticulars(),
    );
    this.#sheet.y += 20;
    if (this.#issue.simulation) this.#sheet.lead(this.#text("invoice.simulated"));
    this.#addLines();
    this.#addPayment();
    this.#addBackground();
    return this.#sheet.finish();
  }

  #addParties(): void {
    const [sheet, { issuer }, { recipient }] = [this.#sheet, this.#issue, this.#invoice];
    const box = { width: RIGHT_COLUMN - 30 };
    const taxLine = ({ taxId }: Party): string[] =>
      taxId ? [this.#text("invoice.taxId", { taxId })] : [];
    sheet.paragraph(issuer.name, STYLES.heading, box);
    const about = [issuer.postalAddress ?? [], issuer.contact ?? [], taxLine(issuer)].flat();
    sheet.paragraph(about.join("\n"), STYLES.note, box);
    sheet.y = Math.max(sheet.y + 16, ADDRESS_TOP);
    const address = recipient.postalAddress?.split(/\s*[,\n]\s*(?!\d{1,3}\s*(?:,|$))/) ?? [];
    sheet.paragraph([recipient.name, ...address].join("\n"), { ...STYLES.body, size: 10.5 }, box);
    for (const line of taxLine(recipient)) sheet.paragraph(line, STYLES.note, box);
  }

  #addParticulars(): void {
    const [sheet, { number, issued, from, to, member }] = [this.#sheet, this.#invoice];
    sheet.paragraph(this.#title, STYLES.title, { x: RIGHT_COLUMN });
    const dates = { from: this.#date(from), to: this.#date(to) };
    const particulars: [MessageKey, string][] = [
      ["invoice.number", number],
      ["invoice.date", this.#date(issued)],
      ["invoice.period", this.#text("invoice.fromTo", dates)],
      ["invoice.member", member],
    ];
    for (const [key, value] of particulars) {
      sheet.sideBySide(
        () => sheet.paragraph(this.#text(key), STYLES.note, { x: RIGHT_COLUMN }),
        () => sheet.paragraph(value, { ...STYLES.body, size: 8.5 }, { x: RIGHT_COLUMN + 72 }),
      );
    }
  }

  #addLines(): void {
    const { lines, taxes, net, gross, prepaid, offset, due } = this.#invoice;
    const total = (label: string, amount: string, strong = false): TableRow => ({
      cells: [label, "", "", "", this.#number(amount)],
      strong,
    });
    const rows = [
      ...lines.map((line) => this.#rowOf(line)),
      total(this.#text("invoice.net"), net, true),
      ...taxes.map(({ percent, base, amount }) => {
        return total(this.#text("invoice.vatOf", { percent, base: this.#number(base) }), amount);
      }),
      total(this.#text("invoice.gross"), gross, true),
    ];
    if (!isZero(prepaid)) rows.push(total(this.#text("invoice.prepaid"), negated(prepaid)));
    if (!isZero(offset)) rows.push(total(this.#text("invoice.offset"), negated(offset)));
    if (due !== gross) rows.push(total(this.#text("invoice.due"), due, true));
    const columns = [
      left(this.#text("invoice.column.item"), 4.2),
      { title: this.#text("invoice.column.quantity"), width: 1.5 },
      { title: this.#text("invoice.column.unitPrice"), width: 1.2 },
      { title: this.#text("invoice.column.vat"), width: 0.8 },
      { title: this.#issue.currency, width: 1.2 },
    ];
    this.#sheet.table(columns, rows);
    for (const { percent, note } of taxes) {
      if (note) this.#sheet.note(this.#text("invoice.vatNote", { percent, note }));
    }
    this.#sheet.note(this.#text("invoice.howToRead"));
  }

  #rowOf(line: ChargeLine): TableRow {
    const { item, corrects, quantity, unitPrice, vat, net } = line;
    const name = this.#text(`item.${item}`);
    const month = corrects && this.#date(`${corrects}-01`, { month: "long", year: "numeric" });
    const energy = quantity === 0 ? "" : this.#kwh(quantity);
    const cells = [
      month ? this.#text("invoice.correction", { item: name, month }) : name,
      isFixedFee(line) ? String(quantity) : energy,
      unitPrice === null ? "" : this.#number(unitPrice, isFixedFee(line) ? 2 : 6),
      this.#text("invoice.percent", { percent: vat.percent }),
      this.#number(net),
    ];
    return { cells };
  }

  #addPayment(): void {
    const [sheet, invoice, { issuer, currency, simulation }] = [
      this.#sheet,
      this.#invoice,
      this.#issue,
    ];
    const { method, number, recipient } = invoice;
    const account = method === "transfer" ? issuer.iban : recipient.iban;
    const text = this.#text(`invoice.pay.${method}`, {
      amount: this.#money(invoice.due.replace("-", "")),
      date: this.#date(invoice.dueDate),
      iban: friendlyFormatIBAN(account, "\u00a0") ?? "none",
      issuer: issuer.name,
      number,
      mandate: recipient.mandate?.id ?? "",
      creditorId: issuer.creditorId ?? "",
    });
    const hasCode = method === "transfer" && !simulation && isSepa(currency, issuer.iban);
    sheet.heading(this.#text("invoice.payment"), hasCode ? CODE_SIDE + 70 : 80);
    if (!hasCode) return sheet.paragraph(text, STYLES.body);
    const x = sheet.width - CODE_SIDE;
    sheet.sideBySide(
      () => {
        sheet.paragraph(text, STYLES.body, { width: x - 24 });
        sheet.paragraph(this.#text("invoice.scan"), STYLES.note, { width: x - 24 });
      },
      () => sheet.matrix(paymentCode(issuer, invoice), x, CODE_SIDE),
    );
  }

  #addBackground(): void {
    const [sheet, invoice, { chain }] = [this.#sheet, this.#invoice, this.#issue];
    const { saving, supplierBill, provisionalDays, final, reference } = invoice;
    const sentences = [
      this.#text("invoice.metered", {
        taken: this.#kwh(invoice.importWh),
        given: this.#kwh(invoice.exportWh),
      }),
      this.#text(parseMoney(saving) < 0n ? "invoice.loss" : "invoice.saving", {
        amount: this.#money(saving.replace("-", "")),
      }),
      supplierBill && this.#text("invoice.supplierBill", { amount: this.#money(supplierBill) }),
      provisionalDays > 0 && this.#text("invoice.provisional", { days: provisionalDays }),
      final && this.#text("invoice.left", { date: this.#date(final.left) }),
      final && !isZero(final.tokens) && this.#tokensLeft(final.tokens),
    ];
    sheet.heading(this.#text("invoice.yourMonth"));
    sheet.paragraph(sentences.filter(Boolean).join(" "), STYLES.body);
    const posted = this.#money(formatMoney(toCents(parseMoney(invoice.posted))));
    const place = { address: chain.address, chain: String(chain.chainId) };
    sheet.note(this.#text("invoice.verify", { ...place, posted, reference }));
  }

  #tokensLeft(tokens: string): string {
    const key = parseMoney(tokens) < 0n ? "invoice.tokensOwed" : "invoice.tokensLeft";
    return this.#text(key, { amount: this.#money(tokens.replace("-", "")) });
  }

  #text(key: MessageKey, values?: MessageValues): string {
    return this.#language.text(key, values);
  }

  #number(amount: string, places = 2): string {
    const digits = { minimumFractionDigits: places, maximumFractionDigits: places };
    return Number(amount).toLocaleString(this.#language.locale, digits);
  }

  #money(amount: string): string {
    return `${this.#number(amount)}\u00a0${this.#issue.currency}`;
  }

  #kwh(wh: number): string {
    return `${this.#number(String(wh / 1000), 3)}\u00a0kWh`;
  }

  #date(date: string, style: Intl.DateTimeFormatOptions = { dateStyle: "medium" }): string {
    return new Date(date).toLocaleDateString(this.#language.locale, { ...style, timeZone: "UTC" });
  }
}
