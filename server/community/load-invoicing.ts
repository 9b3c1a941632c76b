import { validateCreditorID } from "sepa";
import { isIban } from "../core/iban.ts";
import type { Customer, Invoicing, Terms } from "../core/invoicing.ts";
import { formatMoney, toMicros } from "../core/units.ts";
import type { CommunityKeys, MemberKeys } from "./schema.ts";
import type { KeyPath, SettingsFile } from "./settings-file.ts";

/** No error repeats an account number, since errors reach the service's log. */
export function loadInvoicing(file: SettingsFile, keys: CommunityKeys): Invoicing {
  const { issuer, invoices, members } = keys;
  checkIban(file, ["issuer", "iban"], issuer?.iban, "the issuer");
  if (issuer?.creditorId !== undefined && !isCreditorId(issuer.creditorId)) {
    const cause = "the issuer's creditorId is not a SEPA creditor identifier: check its digits";
    throw file.error(["issuer", "creditorId"], cause);
  }
  for (const [index, { id, iban, mandate }] of members.entries()) {
    checkIban(file, ["members", index, "iban"], iban, `member "${id}"`);
    if (mandate && iban === undefined) {
      throw file.error(["members", index, "mandate"], `member "${id}" has a mandate and no iban`);
    }
  }
  return {
    issuer,
    prefix: invoices.prefix,
    dueDays: invoices.dueDays,
    fonts: invoices.fonts.map((path) => file.resolve(path)),
    customers: new Map(members.map((member) => [member.id, customerFrom(keys, member)])),
    anyCustomer: customerFrom(keys, {}),
  };
}

function checkIban(file: SettingsFile, path: KeyPath, iban: string | undefined, of: string): void {
  if (iban === undefined || isIban(iban)) return;
  throw file.error(path, `the IBAN of ${of} is wrong: its length or check digits do not fit`);
}

function isCreditorId(id: string): boolean {
  return /^[A-Z]{2}\d{2}[A-Z\d]{4,31}$/.test(id) && validateCreditorID(id);
}

function customerFrom(keys: CommunityKeys, member: Partial<MemberKeys>): Customer {
  const { postalAddress, taxId, iban, mandate, language = keys.invoices.language } = member;
  return { postalAddress, taxId, iban, mandate, language, terms: termsOf(keys, member) };
}

function termsOf({ vat, invoices }: CommunityKeys, member: Partial<MemberKeys>): Terms {
  const own = member.vat ?? {};
  // The community's note explains the community's rate, and no other.
  const charges = {
    percent: own.percent ?? vat.percent,
    note: own.note ?? (own.percent === undefined ? vat.note : undefined),
  };
  const credits = own.credits ?? vat.credits ?? (vat.onCredits ? charges : { percent: 0 });
  return {
    vat: { charges, credits },
    memberFee: formatMoney(toMicros(member.memberFee ?? invoices.memberFee)),
    pointFee: formatMoney(toMicros(invoices.pointFee)),
    points: member.points?.length ?? 1,
  };
}
