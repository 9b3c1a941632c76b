// The options that choose which days to bill, and by which rules.
import { Option } from "commander";
import type { Command } from "commander";
import { daysBetween, formatDay } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import type { Community } from "../core/community.ts";
import { InputError } from "../core/errors.ts";
import { modelUnder } from "../client/day-model.ts";
import { rulesOf } from "../oracle/publish-tariff.ts";
import { dayArgument } from "./arguments.ts";
import { printWarnings } from "./output.ts";

export interface PeriodFlags {
  from?: Day;
  to?: Day;
}

export function addPeriodOptions(command: Command): Command {
  return command
    .addOption(
      new Option(
        "--from <date>",
        "the first local date (default: the first with readings)",
      ).argParser(dayArgument),
    )
    .addOption(
      new Option(
        "--to <date>",
        "the last local date, inclusive (default: the last with readings)",
      ).argParser(dayArgument),
    );
}

/** The days asked for that lie within the readings. Checks that the tariff covers each of them. */
export function chooseDays(community: Community, { from, to }: PeriodFlags): Day[] {
  const { period, file } = community;
  if (from !== undefined && to !== undefined && from > to) {
    throw new InputError(`--from ${formatDay(from)} is after --to ${formatDay(to)}`);
  }
  if (!period) {
    const isDated = community.members.some(({ joined, left }) => (joined ?? left) !== undefined);
    const when = isDated ? " on the days from their `joined` to their `left`" : "";
    throw new InputError(`no member has any readings${when}`, { file });
  }
  const days = daysBetween(
    Math.max(from ?? -Infinity, period.first),
    Math.min(to ?? Infinity, period.last),
  );
  const extent = `the readings run from ${formatDay(period.first)} to ${formatDay(period.last)}`;
  if (days.length === 0) {
    throw new InputError(`there is nothing to bill on those dates: ${extent}`, { file });
  }
  if ((from ?? days[0]!) < days[0]! || (to ?? days.at(-1)!) > days.at(-1)!) {
    printWarnings([`${extent}, and no day outside them is billed`]);
  }
  for (const day of days) {
    community.tariffOn(day);
    if (community.ownSupply) requireOwnInputs(community, day);
  }
  return days;
}

/** A price or an allocation that is lacking stops the command, before it leaves a member out. */
function requireOwnInputs(community: Community, day: Day): void {
  const terms = { tariff: community.tariffOn(day), rules: rulesOf(community, day) };
  const model = modelUnder({ ...terms, positions: new Map() });
  for (const member of community.members) model.state(member, day);
}
