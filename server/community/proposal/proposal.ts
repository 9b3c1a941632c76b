// A community as inferred from the files that its members or its grid operator have sent. A
// proposal is plain data, so that a form can show and change it before it is written.
import type { SlotMinutes } from "../../core/calendar.ts";
import type { Allocation } from "../../core/own-supply.ts";
import type { Wh } from "../../core/units.ts";
import type { Doubt } from "../../meters/advice.ts";
import type { SourceFile } from "../../meters/series.ts";
import type { MeterSettings } from "../../meters/settings.ts";

/** Its name is its own among the files, and may have folders in it, as in `anna/march.csv`. */
export interface GivenFile extends SourceFile {
  settings?: Partial<MeterSettings> | undefined;
  /** The name of a file of the same member, or its own to stand alone. Otherwise that is worked out. */
  joins?: string | undefined;
}

export type Supply = "shared" | "own";

/** What is left out is worked out from the files, or else assumed. */
export interface ProposalOptions {
  name: string;
  timezone?: string | undefined;
  /** The user's own zone, if it is not this computer's. */
  localZone?: string | undefined;
  currency?: string | undefined;
  supply?: Supply | undefined;
}

export interface ProposedMember {
  id: string;
  name?: string | undefined;
  /** Their metering points in the reports. */
  points: string[];
  /** Their meter files, oldest first, by the names that they were given under. */
  files: { name: string; settings: Partial<MeterSettings> }[];
  /** The meter numbers that those files state. */
  meterIds: string[];
  /** The first and last day with a reading. Null where there is none. */
  from: string | null;
  to: string | null;
  importWh: Wh;
  exportWh: Wh;
  /** Further keys for their entry in the community file. */
  more?: object;
}

export interface Assumption {
  about: "timezone" | "currency" | "slots" | "supply" | "key" | "tariff" | "members" | "period";
  text: string;
}

export type PriceKey = "price.buy" | "price.sell" | "tariff.import" | "tariff.export";

/** A price per kWh that no file gives, and that nothing is billed without. */
export interface OpenPrice {
  key: PriceKey;
  meaning: string;
}

export interface LeftOut {
  name: string;
  /** Names the file, and the line where there is one. */
  reason: string;
  /** Given where a setting would make the file readable. */
  doubt?: Doubt | undefined;
}

export interface Proposal {
  name: string;
  timezone: string;
  currency: string;
  slotMinutes: SlotMinutes;
  supply: Supply;
  /** Given where the supply is `own`. */
  allocation?: Allocation | undefined;
  /** The names of the files that are reports. */
  reports: string[];
  members: ProposedMember[];
  assumptions: Assumption[];
  toFill: OpenPrice[];
  leftOut: LeftOut[];
  warnings: string[];
  /** Those of the warnings that a setting would end. */
  doubts?: LeftOut[] | undefined;
  /** Further keys for the community file. */
  more?: object;
}

/** Members as one kind of file gives them. */
export type Found = Pick<
  Proposal,
  "members" | "slotMinutes" | "assumptions" | "warnings" | "doubts"
>;

/** Round figures for the estimate of suppliers' bills, until the community gives its own. */
export const ASSUMED_TARIFF = { import: 0.3, export: 0.06, network: 0.08 } as const;
