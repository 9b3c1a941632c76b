// The names that files give to time zones.
import { SECONDS_PER_HOUR } from "../../core/calendar.ts";
import { isTimezone } from "../settings.ts";

/** What a name stands for. One with both an offset and a zone, such as CET, may mean either. */
export interface ZoneName {
  /** Seconds ahead of UTC. */
  offset: number | undefined;
  /** The zone whose clocks change. */
  civil: string | undefined;
  isSummer: boolean;
}

type Region = [hours: number, civil: string | undefined, standard: string, summer?: string];

// prettier-ignore
const REGIONS: Region[] = [
  [0, undefined, "UTC Z"], [0, "GB", "GMT", "BST"], [0, "WET", "WET WEZ", "WEST WESZ"],
  [1, "CET", "CET MEZ HNEC", "CEST MESZ HAEC"], [2, "EET", "EET OEZ", "EEST OESZ"],
  [2, undefined, "SAST"], [3, undefined, "MSK"], [8, undefined, "AWST HKT SGT"],
  [9, undefined, "JST KST"], [9.5, "Australia/South", "ACST", "ACDT"],
  [10, "Australia/NSW", "AEST", "AEDT"], [12, "NZ", "NZST", "NZDT"],
  [-4, "Canada/Atlantic", "AST", "ADT"], [-5, "US/Eastern", "EST", "EDT"],
  [-6, "US/Central", "CST", "CDT"], [-7, "US/Mountain", "MST", "MDT"],
  [-8, "US/Pacific", "PST", "PDT"], [-9, "US/Alaska", "AKST", "AKDT"], [-10, undefined, "HST"],
];

/** Names of a zone with its summer time, and no one offset. */
// prettier-ignore
const CIVIL: Record<string, string> = {
  NZT: "NZ", AET: "Australia/NSW", ET: "US/Eastern", EPT: "US/Eastern", CT: "US/Central",
  CPT: "US/Central", MT: "US/Mountain", MPT: "US/Mountain", PT: "US/Pacific", PPT: "US/Pacific",
};

const ABBREVIATIONS = new Map<string, ZoneName>(
  REGIONS.flatMap(([hours, civil, standard, summer]) => {
    return [standard, summer].flatMap((names, shift) => {
      const name = { offset: (hours + shift) * SECONDS_PER_HOUR, civil, isSummer: shift > 0 };
      return (names?.split(" ") ?? []).map((letters) => [letters, name] as const);
    });
  }),
);

const OFFSET = /^\(?([A-Z]{0,4}) ?(?:([+-])(\d{1,2}):?(\d\d)?)?\)?(?: UTC|\[.*\])?$/i;

/** `Z`, `CEST`, `+02:00` or `UTC+2`, in seconds. */
export function parseOffset(text: string): number | undefined {
  const [, name = "", sign, hours = 0, minutes = 0] = OFFSET.exec(text) ?? [];
  if (!sign) return ABBREVIATIONS.get(name.toUpperCase())?.offset;
  if (!/^(utc|gmt|)$/i.test(name) || Number(hours) > 14 || Number(minutes) > 59) return undefined;
  return Number(`${sign}60`) * (Number(hours) * 60 + Number(minutes));
}

/** An abbreviation or a pair of them, an offset, or name such as `Europe/Oslo`. */
export function parseZoneName(text: string): ZoneName | undefined {
  const civil = Object.hasOwn(CIVIL, text) ? CIVIL[text] : undefined;
  if (civil ?? (/^[a-z]{2,}\/[\w/+-]{4,40}$/i.test(text) && isTimezone(text))) {
    return { offset: undefined, civil: civil ?? text, isSummer: false };
  }
  const [standard, summer] = text.split("/", 2).map((half) => ABBREVIATIONS.get(half.trim()));
  if (standard && summer?.civil) return { offset: undefined, civil: summer.civil, isSummer: false };
  const offset = parseOffset(text);
  if (offset === undefined) return undefined;
  return ABBREVIATIONS.get(text.toUpperCase()) ?? { offset, civil: undefined, isSummer: false };
}

const SPELT_OUT =
  /\b(?:(?:central|eastern|western) european|(?:australian )?(?:eastern|central)|mountain|pacific|new zealand|greenwich mean|british)(?: (?:standard|daylight|summer|prevailing))? time\b/gi;
const MENTION =
  /\b(?:Africa|America|Asia|Atlantic|Australia|Canada|Etc|Europe|Indian|Pacific|US)\/[\w/+-]+|(?:utc|gmt)(?: ?[+-]\d{1,2}(?::?\d\d)?)?(?![a-z])|(?<=[([ ])[+-]\d\d:\d\d|[a-z]+\d*/gi;

/** Whether a name can only be a zone's. `PT` is also a country, `ET` a tariff and `EST` a status. */
export function isUnmistakable(name: string): boolean {
  return /^(UTC|GMT)|^(CES?T|EES?T|MES?Z|[AN][CEWZ][DS]T|[CEMP]DT|BST)$|^\w+\//.test(name);
}

/** The zones that a header or a title names, as `parseZoneName` takes them. */
export function zonesIn(text: string): string[] {
  const short = text
    .slice(0, 300)
    .replace(/−/g, "-")
    .replace(/mitteleurop\S+ (sommer)?zeit/gi, (_, summer) => (summer ? "MESZ" : "MEZ"))
    .replace(SPELT_OUT, (name) => {
      const letters = name.replace(/(\w)\w* ?/g, "$1").toUpperCase();
      return CIVIL[letters]?.startsWith("US/") ? CIVIL[letters] : letters;
    })
    .replace(/(\p{Ll})(\p{Lu}{3})/gu, "$1 $2");
  // In lower case, some abbreviations are ordinary words.
  const isWord = (word: string): boolean =>
    /^(.|[a-z]?(est|ast)|wet)$/.test(word) && !/^[ace]est$/.test(word);
  return (short.match(MENTION) ?? []).filter((word) => {
    return (
      word !== "Z" &&
      !isWord(word.replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase())) &&
      parseZoneName(word)
    );
  });
}
