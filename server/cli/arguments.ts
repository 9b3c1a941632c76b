// Parsers for the values of flags.
import { InvalidArgumentError, Option } from "commander";
import { isAddress } from "ethers";
import { parseDay } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import { isMonth } from "../core/months.ts";
import type { Month } from "../core/months.ts";

export function addressArgument(text: string): string {
  if (!isAddress(text)) {
    throw new InvalidArgumentError("Write 0x and 40 hex digits, with a valid checksum.");
  }
  return text;
}

export function wholeNumberArgument(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Write a whole number from ${min} to ${max}.`);
  };
}

export function dayArgument(text: string): Day {
  const day = parseDay(text);
  if (day === undefined) throw new InvalidArgumentError("Write a date as YYYY-MM-DD.");
  return day;
}

export function passwordOption(): Option {
  return new Option(
    "--password-file <file>",
    "holds the keystore password (default: $COMMONWATT_PASSWORD, or a prompt)",
  );
}

export function monthArgument(text: string): Month {
  if (!isMonth(text)) throw new InvalidArgumentError("Write a month as YYYY-MM.");
  return text;
}

export function originArgument(text: string): string {
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url.origin;
  throw new InvalidArgumentError("Write a URL without a path, such as https://energy.example.org.");
}
