import { createHash } from "node:crypto";
import { InputError } from "../../core/errors.ts";
import type { Allocation } from "../../core/own-supply.ts";
import { NeedsSetting } from "../../meters/advice.ts";
import { EDA_TIMEZONE, findEda } from "../../meters/eda/read-eda.ts";
import { membersOfMeters, metersIn } from "./from-meters.ts";
import type { Attempt } from "./from-meters.ts";
import { membersOfReports } from "./from-reports.ts";
import { ASSUMED_TARIFF } from "./proposal.ts";
import type {
  Assumption,
  Found,
  GivenFile,
  LeftOut,
  OpenPrice,
  Proposal,
  ProposalOptions,
  Supply,
} from "./proposal.ts";

const OPEN_PRICES: Record<Supply, OpenPrice[]> = {
  own: [
    { key: "price.buy", meaning: "what a member pays the community for a shared kWh" },
    { key: "price.sell", meaning: "what the community pays a producer for a shared kWh" },
  ],
  shared: [
    { key: "tariff.import", meaning: "what the supplier charges for a kWh" },
    { key: "tariff.export", meaning: "what the supplier pays for a kWh fed in" },
  ],
};

/** Elsewhere, the euro is assumed. */
const CURRENCIES: [zones: RegExp, currency: string][] = [
  [/^Europe\/London/i, "GBP"],
  [/^Europe\/(Zurich|Vaduz)/i, "CHF"],
  [/^Australia\//i, "AUD"],
  [/^Pacific\/Auckland/i, "NZD"],
  [/^America\/(Toronto|Vancouver|Edmonton|Winnipeg|Halifax)/i, "CAD"],
  [/^(America|US)\//i, "USD"],
];

/**
 * Works out a community from reports or meter files, and touches no disk. A file that cannot be
 * read is listed in `leftOut`, so there may be no members at all.
 */
export function proposeCommunity(given: readonly GivenFile[], options: ProposalOptions): Proposal {
  const leftOut: LeftOut[] = [];
  const attempt: Attempt = (names, work) => {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const doubt = error instanceof NeedsSetting ? error.doubt : undefined;
      leftOut.push(...names.map((name) => ({ name, reason: error.message, doubt })));
      return undefined;
    }
  };
  const files = withoutCopies(given, leftOut);
  const reportZone = options.timezone ?? EDA_TIMEZONE;
  const reports = files.flatMap(
    (file) => attempt([file.name], () => findEda(file, reportZone)) ?? [],
  );
  const others = files.filter(
    ({ name }) => ![...reports, ...leftOut].some((it) => it.name === name),
  );
  const hasReports = reports.length > 0;
  const timezone = hasReports
    ? reportZone
    : (options.timezone ?? options.localZone ?? localTimezone());

  let found: Found & { givesShared?: boolean };
  if (hasReports) {
    found = membersOfReports(reports, timezone);
    const cause = "this is no report, and where there are reports, they alone say who takes part";
    leftOut.push(...others.map(({ name }) => ({ name, reason: `${name}: ${cause}` })));
  } else {
    const meters = others.flatMap((file) => metersIn(file, timezone, attempt));
    found = membersOfMeters(meters, timezone, attempt);
  }

  const supply = options.supply ?? (hasReports ? "own" : "shared");
  const key: Allocation = found.givesShared ? "reported" : "pro-rata";
  const proposal = {
    name: options.name,
    timezone,
    currency: options.currency ?? CURRENCIES.find(([zones]) => zones.test(timezone))?.[1] ?? "EUR",
    slotMinutes: found.slotMinutes,
    supply,
    allocation: supply === "own" ? key : undefined,
    reports: reports.map(({ name }) => name),
    members: found.members,
    toFill: OPEN_PRICES[supply],
    leftOut,
    warnings: [...new Set(found.warnings)],
    doubts: found.doubts,
  };
  return { ...proposal, assumptions: [...assumptionsOf(proposal, options), ...found.assumptions] };
}

function localTimezone(): string {
  return new Intl.DateTimeFormat().resolvedOptions().timeZone;
}

function withoutCopies(files: readonly GivenFile[], leftOut: LeftOut[]): GivenFile[] {
  const seen = new Map<string, string>();
  return files.filter(({ name, bytes }) => {
    const digest = createHash("sha256").update(bytes).digest("hex");
    const original = seen.get(digest);
    if (original === undefined) seen.set(digest, name);
    else leftOut.push({ name, reason: `${name}: this is a copy of ${original}` });
    return original === undefined;
  });
}

function assumptionsOf(
  { timezone, currency, slotMinutes, supply, allocation, reports }: Omit<Proposal, "assumptions">,
  options: ProposalOptions,
): Assumption[] {
  const assumptions: Assumption[] = [];
  const assume = (about: Assumption["about"], text: string): number =>
    assumptions.push({ about, text });
  const hasReports = reports.length > 0;
  if (!options.timezone) {
    const source = hasReports ? "in Austria's reports" : "on this computer";
    assume("timezone", `Times without an offset are in ${timezone}, as ${source}.`);
  }
  if (!options.currency) assume("currency", `The currency is ${currency}.`);
  if (!hasReports) assume("slots", `Energy is shared in slots of ${slotMinutes} minutes.`);
  if (!options.supply) {
    const kinds = {
      own: "Members keep their own suppliers, and the community bills shared energy at fixed prices.",
      shared: "All members have one supplier, and share the saving by their Shapley values.",
    };
    assume("supply", kinds[supply]);
  }
  if (allocation === "pro-rata") {
    const why = hasReports ? ", since the reports do not say what each point shared" : "";
    assume("key", `Shared energy is allocated pro rata${why}.`);
  }
  if (supply === "own") {
    const { import: charge, export: credit, network } = ASSUMED_TARIFF;
    assume(
      "tariff",
      `Suppliers charge ${charge} a kWh, of which ${network} is still due on shared energy, and pay ${credit}. This serves only the estimate of their bills and of the saving.`,
    );
  }
  return assumptions;
}
