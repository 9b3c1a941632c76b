// What the community file says about invoices. None of it reaches the chain or a log.

export const MONEY_KINDS = ["token", "bank"] as const;
export type MoneyKind = (typeof MONEY_KINDS)[number];

export interface VatRate {
  percent: number;
  /** Printed with the rate, such as the reason for an exemption. */
  note?: string | undefined;
}

/** What is added to a member's energy. The fees are for a month, with six places. */
export interface Terms {
  /** On what the member receives, and on what they supply. */
  vat: { charges: VatRate; credits: VatRate };
  memberFee: string;
  pointFee: string;
  points: number;
}

/** The issuer of an invoice, or its recipient. */
export interface Party {
  name: string;
  postalAddress?: string | undefined;
  taxId?: string | undefined;
  iban?: string | undefined;
}

export interface Issuer extends Party {
  /** For SEPA direct debits. */
  creditorId?: string | undefined;
  /** Such as an email address or a register number. */
  contact?: string | undefined;
}

/** A member's leave to debit their account. */
export interface DebitMandate {
  id: string;
  signed: string;
}

export interface Customer extends Omit<Party, "name"> {
  mandate?: DebitMandate | undefined;
  language: string;
  terms: Terms;
}

export interface Invoicing {
  issuer: Issuer | undefined;
  /** What each invoice's number starts with. */
  prefix: string;
  dueDays: number;
  /** Absolute paths of fonts for scripts that the built-in ones lack. */
  fonts: readonly string[];
  /** By member id. */
  customers: ReadonlyMap<string, Customer>;
  /** For a member whom the community file does not have. */
  anyCustomer: Customer;
}

export function customerOf({ customers, anyCustomer }: Invoicing, id: string): Customer {
  return customers.get(id) ?? anyCustomer;
}
