import { parseDay } from "../../server/core/calendar.ts";
import { closeMonth } from "../../server/reports/invoices/months.ts";

/** Example numbers that pass their check digits, and are nobody's. */
export const ISSUER = {
  name: "Worked Co-op",
  postalAddress: "1 Elm Street, 12345 Town",
  iban: "DE02120300000000202051",
  creditorId: "DE98ZZZ09999999999",
};
export const IBAN = "AT611904300234573201";
export const DEBITED = { iban: IBAN, mandate: { id: "M-1", signed: "2025-05-01" } };

/** Closes a month whatever its checklist says. */
export async function forceClose(oracle, month) {
  await oracle.client.sync();
  return closeMonth(oracle, month, { issued: parseDay("2025-09-01"), approve: () => undefined });
}

const amountOf = (amount, currency = "EUR") =>
  `<Amt Ccy="${currency}">${Math.abs(amount).toFixed(2)}</Amt><CdtDbtInd>${amount < 0 ? "DBIT" : "CRDT"}</CdtDbtInd>`;

/** A transaction's details. `text` is free text, and `more` is any XML. */
export function transaction({ amount, endToEnd, text, more = "" }) {
  return `<TxDtls>${endToEnd ? `<Refs><EndToEndId>${endToEnd}</EndToEndId></Refs>` : ""}${
    amount === undefined ? "" : amountOf(amount)
  }${text ? `<RmtInf><Ustrd>${text}</Ustrd></RmtInf>` : ""}${more}</TxDtls>`;
}

/** An entry, negative when money goes out. */
export function entry(amount, options = {}) {
  const { id, currency, status = "BOOK", date = "2025-09-15", details, ...own } = options;
  return `<Ntry>${amountOf(amount, currency)}<Sts><Cd>${status}</Cd></Sts><BookgDt><Dt>${date}</Dt></BookgDt>${
    id ? `<AcctSvcrRef>${id}</AcctSvcrRef>` : ""
  }<NtryDtls>${details ?? transaction(own)}</NtryDtls></Ntry>`;
}

export const RETURNED = "<RtrInf><Rsn><Cd>AM04</Cd></Rsn></RtrInf>";

export function camt(entries, id = "S-1") {
  return `<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.08"><BkToCstmrStmt>
<Stmt><Id>${id}</Id><Acct><Id><IBAN>${ISSUER.iban}</IBAN></Id></Acct>
${entries.join("\n")}
</Stmt></BkToCstmrStmt></Document>`;
}
