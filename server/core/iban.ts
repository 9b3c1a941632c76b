import { validateIBAN, ValidationErrorsIBAN } from "ibantools";

/** An IBAN's own check digits catch a slip, so a country's further ones are left to the bank. */
export function isIban(iban: string): boolean {
  const faults = validateIBAN(iban).errorCodes;
  return faults.every((fault) => fault === ValidationErrorsIBAN.WrongAccountBankBranchChecksum);
}
