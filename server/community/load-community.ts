import { existsSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { Calendar } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import type { Community, Member } from "../core/community.ts";
import { formatPlace, InputError } from "../core/errors.ts";
import { toPriceMicros } from "../core/units.ts";
import { openFile } from "../meters/source-file.ts";
import { loadInvoicing } from "./load-invoicing.ts";
import { checkByMarket, loadMember } from "./load-member.ts";
import { defaultPrices, loadOwnSupply, loadOwnTerms } from "./load-own-supply.ts";
import { loadReports } from "./load-reports.ts";
import { changesOf, loadTariff } from "./load-tariff.ts";
import type { FlatChange } from "./load-tariff.ts";
import { loadWeather } from "./load-weather.ts";
import { PLAIN_READER } from "./meter-sources.ts";
import type { MeterReader } from "./meter-sources.ts";
import { ASSUMED_TARIFF_WARNING, refuseAssumedTariff, refuseOpenValues } from "./open-values.ts";
import { checkTypedPrices } from "./price-slips.ts";
import { communitySchema } from "./schema.ts";
import type { CommunityKeys } from "./schema.ts";
import { SettingsFile } from "./settings-file.ts";
import { supplyConflict } from "./supply-conflict.ts";

export const COMMUNITY_FILE_NAMES = ["community.yaml", "community.yml", "community.json"];
const DEFAULT_MAX_QUORUM = 5;

/** A community file that has been read and checked, unlike the files that it names. */
export interface CommunityFile {
  file: SettingsFile;
  keys: CommunityKeys;
}

/** Reads and checks a community file and every file it names. `path` may be its folder. */
export async function loadCommunity(path: string): Promise<Community> {
  return communityOf(await openCommunityFile(path), PLAIN_READER);
}

export async function openCommunityFile(path: string): Promise<CommunityFile> {
  const file = new SettingsFile(await openFile(locate(resolve(path))));
  refuseOpenValues(file);
  return { file, keys: file.check(communitySchema, file.content) };
}

export async function communityOf(
  { file, keys }: CommunityFile,
  reader: MeterReader,
  laterChanges: readonly FlatChange[] = [],
): Promise<Community> {
  refuseDuplicates(file, keys, "id");
  refuseDuplicates(file, keys, "address");
  refuseDuplicates(file, keys, "orchestrator");
  const quorum = quorumOf(file, keys);
  const marketSettings = checkByMarket(file, ["markets"], keys.markets, "settings");

  const calendar = new Calendar(keys.timezone, keys.slotMinutes);
  const warnings = [...file.warnings, ...checkTypedPrices(file, keys)];
  const changes = changesOf(file, keys, laterChanges);
  const context = { file, currency: keys.currency, calendar, warnings, changes };
  const tariffOn = await loadTariff(context, keys);
  const ownSupply = await loadOwnSupply(context, keys);
  const defaults = ownSupply && defaultPrices(tariffOn, ownSupply);
  const weatherOn = await loadWeather(file, keys.weather, calendar, warnings);
  const assumedTariff = keys.tariff.assumed ? file.placeOf(["tariff", "assumed"]) : undefined;
  if (assumedTariff) warnings.push(`${formatPlace(assumedTariff)}: ${ASSUMED_TARIFF_WARNING}`);
  refuseAssumedTariff(assumedTariff, keys.sharing, keys.allocation);
  const reported = await loadReports(file, keys, calendar, reader);
  warnings.push(...(reported?.warnings ?? []));
  const members: Member[] = [];
  const ends: Day[] = [];
  for (const [index, memberKeys] of keys.members.entries()) {
    const points = reported?.members.get(memberKeys.id);
    const loaded = await loadMember(file, ["members", index], memberKeys, calendar, reader, points);
    const terms =
      defaults && (await loadOwnTerms(context, ["members", index], memberKeys, defaults));
    members.push({ ...loaded.member, ...terms });
    ends.push(...loaded.days.slice(0, 1), ...loaded.days.slice(-1));
    warnings.push(...loaded.warnings);
  }

  const { name, currency, sharing, market, withdrawalNoticeHours, vat, auditors } = keys;
  const community: Community = {
    file: file.name,
    name,
    currency,
    calendar,
    sharing,
    ...(ownSupply && { ownSupply }),
    market,
    marketSettings,
    control: keys.control,
    importLimitKw: keys.importLimitKw,
    reports: reported?.reports,
    assumedTariff,
    gates: [...new Set(keys.gates)],
    quorum,
    withdrawalNoticeHours,
    highestPriceMicros: keys.highestPrice && toPriceMicros(keys.highestPrice),
    movesOn: keys.movesOn,
    disputeWindowHours: keys.disputeWindowHours,
    vat: { percent: vat.percent, onCredits: vat.onCredits },
    money: keys.money,
    invoicing: loadInvoicing(file, keys),
    auditors,
    members,
    period: ends.length > 0 ? { first: Math.min(...ends), last: Math.max(...ends) } : undefined,
    tariffOn,
    weatherOn,
    warnings: [...new Set(warnings)],
  };
  const conflict = supplyConflict(community);
  if (conflict) throw file.error([conflict.key], conflict.cause);
  return community;
}

function locate(path: string): string {
  if (!existsSync(path) || !statSync(path).isDirectory()) return path;
  const found = COMMUNITY_FILE_NAMES.map((name) => join(path, name)).find(existsSync);
  if (found) return found;
  const cause = "this folder has no community.yaml. `commonwatt init` writes one to start from";
  throw new InputError(cause, { file: path });
}

function refuseDuplicates(
  file: SettingsFile,
  keys: CommunityKeys,
  key: "id" | "address" | "orchestrator",
): void {
  const seen = new Map<string | undefined, number>();
  for (const [index, { [key]: value }] of keys.members.entries()) {
    const earlier = seen.get(value);
    if (value !== undefined && earlier !== undefined) {
      const { line } = file.placeOf(["members", earlier, key]);
      const cause = `duplicate ${key} "${value}": the member on line ${line} has it too`;
      throw file.error(["members", index, key], cause);
    }
    seen.set(value, index);
  }
}

function quorumOf(file: SettingsFile, { quorum, members }: CommunityKeys): number {
  if (quorum === undefined) return Math.min(DEFAULT_MAX_QUORUM, Math.floor(members.length / 2) + 1);
  if (quorum <= members.length) return quorum;
  const cause = `a quorum of ${quorum} cannot be met by ${members.length} members`;
  throw file.error(["quorum"], cause);
}
