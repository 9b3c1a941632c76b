// A closed month's files. They are made once, kept in the state folder, and from then on only copied.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../core/errors.ts";
import type { Closing } from "../../core/invoice.ts";
import type { Invoicing } from "../../core/invoicing.ts";
import { writeDurably } from "../../disk/durable.ts";
import { documentsPath } from "../../state/invoice-journal.ts";
import { respeltWarning } from "../statements/files.ts";
import { linesCsv } from "./csv.ts";
import type { Draft } from "./draft.ts";
import { invoicePdf } from "./pdf.ts";
import { bankFiles } from "./sepa.ts";

const sha256 = (content: string | Buffer): string =>
  createHash("sha256").update(content).digest("hex");

/** They count as issued only once the journal has the closing that this gives. */
export async function storeDocuments(
  folder: string,
  draft: Draft,
  { fonts, prefix }: Invoicing,
): Promise<Closing> {
  const { month, block, issued, issuer, currency, chain, simulation, invoices } = draft;
  const own = join(documentsPath(folder), month);
  // Anything here is from a closing that was cut short.
  rmSync(own, { recursive: true, force: true });
  const files: Closing["files"] = [];
  const store = (name: string, content: string | Buffer): void => {
    writeDurably(join(own, name), content);
    files.push({ name, sha256: sha256(content) });
  };

  const respelt: string[] = [];
  for (const invoice of invoices) {
    const { bytes, hasRespelt } = await invoicePdf(draft, invoice, fonts);
    if (hasRespelt) respelt.push(invoice.member);
    store(invoice.file, bytes);
  }
  store("invoices.csv", linesCsv(draft));
  const batches = bankFiles(draft, prefix).map(({ name, xml, ...batch }) => {
    store(name, xml);
    return batch;
  });
  const warnings = respelt.length > 0 ? [respeltWarning(respelt)] : [];
  return {
    ...{ month, block, issued, issuer, currency, chain, simulation },
    ...{ invoices, batches, files, warnings },
  };
}

/** Refuses a file that is not the one that was issued. */
export function readDocument(folder: string, { month, files }: Closing, name: string): Buffer {
  const file = join(documentsPath(folder), month, name);
  const content = existsSync(file) ? readFileSync(file) : undefined;
  if (content && files.some((each) => each.name === name && each.sha256 === sha256(content))) {
    return content;
  }
  throw new InputError("this issued document is missing or altered: restore it from a backup", {
    file,
  });
}
