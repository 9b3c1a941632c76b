// Meter files on their way in: whose they are, how they read, and what they would do to the bills.
import { isDeepStrictEqual } from "node:util";
import { totalsOf } from "../../client/readings.ts";
import { rulesIfKnown } from "../../client/rules.ts";
import { formatDay, formatDays } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import { isMemberOn } from "../../core/community.ts";
import type { Member } from "../../core/community.ts";
import { sum } from "../../core/units.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { metersOf } from "../../members/apply-service-records.ts";
import { toReadings } from "../../meters/readings.ts";
import type { Readings } from "../../meters/readings.ts";
import type { MeterFile } from "../../meters/series.ts";
import { billChanges, differsOn } from "../../reports/bills/changes.ts";
import type { PublishedOn } from "../../reports/bills/preview.ts";
import { MeterOwners } from "../../service/meter-owners.ts";
import { hasPrices } from "../../service/plan.ts";
import type { Upload } from "../../state/service-records.ts";
import type { MemberBillChange, MeterReading } from "../api/operator.ts";
import type { BatchRow } from "../api/upload-routes.ts";
import type { Context } from "../context.ts";
import { listedMembers } from "./members.ts";

type Problem = NonNullable<BatchRow["problem"]>;

const NOT_OURS_TO_SIGN =
  "the service does not hold this member's meter key, so an upload does not change their bills";

export const REPORTED: Problem = {
  kind: "reported",
  message: "this member's readings come from the grid operator. Upload its report instead",
};

export function uploadsOf({ liveCommunity }: Context, { id, address }: Member): Upload[] {
  const { members, uploads } = liveCommunity.records;
  const joinedAs = members.find((joiner) => joiner.address === address)?.id;
  return uploads.filter(({ memberId }) => memberId === id || memberId === joinedAs);
}

/** The files of one request. Nothing is stored. */
export class MeterIntake {
  readonly #context: Context;
  readonly #community: Context["oracle"]["community"];
  readonly #numbers: Map<Member, MemberNumber>;
  readonly #owners: MeterOwners;
  /** Each member's files, with those that were taken here, and their readings together. */
  readonly #taken = new Map<Member, { files: MeterFile[]; readings: Readings; days: Day[] }>();

  constructor(context: Context) {
    this.#context = context;
    this.#community = context.oracle.community;
    this.#numbers = new Map([...listedMembers(context)].map(([number, each]) => [each, number]));
    this.#owners = new MeterOwners(this.#community.members);
  }

  /** A name counts only where no meter number speaks against it. */
  match(file: MeterFile): Pick<BatchRow, "member" | "matchedBy"> {
    const owners = this.#owners.of(file.meterId, this.#daysOf(file));
    const named = this.#owners.namedIn(file.name);
    const isPossible = owners.length === 0 && !(file.meterId && named?.meterIds);
    const owner = owners.length === 1 ? owners[0] : isPossible ? named : undefined;
    const member = (owner && this.#numbers.get(owner)) ?? null;
    return { member, matchedBy: member === null ? null : owners.length > 0 ? "number" : "name" };
  }

  /** Why this file cannot be the member's. */
  problemWith(file: MeterFile, member: Member): Problem | undefined {
    if (member.points) return REPORTED;
    const days = this.#daysOf(file);
    const rival = this.#owners.rivalOf(member, file.meterId, days);
    if (rival) {
      const message = `${file.name}: meter ${file.meterId} is ${rival.name ?? rival.id}'s, and not ${member.name ?? member.id}'s`;
      return { kind: "other-meter", message, owner: this.#numbers.get(rival) };
    }
    if (days.some((day) => isMemberOn(member, day))) return undefined;
    return {
      kind: "no-days",
      message: `${file.name}: it has no reading from a day of this membership`,
    };
  }

  /** Adds a file to the member's, and gives its own days as they would then be billed. */
  async take(file: MeterFile, member: Member): Promise<MeterReading> {
    const { calendar } = this.#community;
    const { folder } = this.#context.oracle.state.paths;
    const before = this.#taken.get(member);
    const earlier =
      before?.files ?? (await metersOf(member, folder, uploadsOf(this.#context, member), calendar));
    const files = [...earlier, file];
    const [readings, days] = [toReadings(files, calendar), this.#daysOf(file)];
    const reading = describeReading(file, { ...readings, days }, member);
    reading.warnings.push(...this.#doubtsAbout(file, { ...readings, days }, member));
    this.#taken.set(member, { files, readings, days: [...(before?.days ?? []), ...days] });
    this.#owners.assign(member, file.meterId);
    return reading;
  }

  /** For a file that is nobody's yet. */
  readAlone(file: MeterFile): MeterReading {
    return describeReading(file, toReadings([file], this.#community.calendar));
  }

  changedDays(): Day[] {
    const days = [...this.#taken].flatMap(([member, { readings, days: own }]) =>
      own.filter((day) => differsOn(member, readings, day)),
    );
    return [...new Set(days)].sort((a, b) => a - b);
  }

  async changes(): Promise<MemberBillChange[]> {
    const community = this.#community;
    const signed = [...this.#taken].filter(([member]) => this.#signsFor(member));
    const readings = new Map(signed.map(([{ id }, taken]) => [id, taken.readings]));
    const publishedOn: PublishedOn = (day) => {
      const summary = this.#context.client.history.days.summary(day);
      const rules = summary && rulesIfKnown(summary.rules);
      return rules && { tariff: summary.tariff, rules };
    };
    const days = this.changedDays().filter(
      (day) => day < this.#context.today() && hasPrices(community, day),
    );
    const numbers = new Map([...this.#numbers].map(([{ id }, number]) => [id, number]));
    return (await billChanges(community, readings, days, publishedOn))
      .filter(({ id }) => numbers.has(id))
      .map(({ id, before, after }) => ({ member: numbers.get(id)!, before, after }));
  }

  #doubtsAbout({ meterId }: MeterFile, readings: Readings, member: Member): string[] {
    const warnings: string[] = [];
    const warn = (has: (day: Day) => boolean, doubt: string): void => {
      const some = readings.days.filter(has);
      if (some.length > 0) warnings.push(`${formatDays(some)}: ${doubt}`);
    };
    warn((day) => !isMemberOn(member, day), "outside the membership, and so not billed");
    warn((day) => day > this.#context.today(), "still to come. Are the dates read right?");
    if (meterId && member.meterIds && !this.#owners.has(member, meterId)) {
      const known = member.meterIds.join(", ");
      warnings.push(`this is meter ${meterId}, and the member's files so far have ${known}`);
    }
    const twin = meterId ? undefined : this.#twinOf(readings, member);
    if (twin) warnings.push(`these readings are also ${twin.name ?? twin.id}'s. Is it their file?`);
    if (!this.#signsFor(member)) warnings.push(NOT_OURS_TO_SIGN);
    return warnings;
  }

  /** Two homes never have the same readings for a whole day, unless next to nothing happens in it. */
  #twinOf(readings: Readings, member: Member): Member | undefined {
    const day = readings.days.find((each) => new Set(readings.on(each).netWh).size > 3);
    if (day === undefined) return undefined;
    const { netWh } = readings.on(day);
    return this.#community.members.find(
      (other) => other !== member && isDeepStrictEqual(other.readingsOn(day).netWh, netWh),
    );
  }

  #signsFor(member: Member): boolean {
    const own = this.#context.hub
      .health()
      .filter((each) => each.member === this.#numbers.get(member));
    return own.some(({ roles, status }) => roles.includes("meter") && status === "hosted");
  }

  #daysOf(file: MeterFile): readonly Day[] {
    return toReadings([file], this.#community.calendar).days;
  }
}

function describeReading(file: MeterFile, readings: Readings, member?: Member): MeterReading {
  const doubts = file.doubts ?? [];
  const withoutFlags = (warning: string): string =>
    doubts.find(({ message }) => message === warning)?.cause ?? warning;
  const days = readings.days.map((day) => {
    const { netWh } = readings.on(day);
    const known = member?.readingsOn(day).netWh ?? [];
    const { importWh, exportWh, missingSlots } = totalsOf(netWh);
    const corrects = netWh.some((net, slot) => net !== null && (known[slot] ?? net) !== net);
    return { day: formatDay(day), importWh, exportWh, missing: missingSlots, corrects };
  });
  return {
    upload: null,
    format: file.format,
    meterId: file.meterId ?? null,
    notes: file.notes,
    warnings: [...file.warnings.map(withoutFlags), ...readings.warnings],
    doubts: doubts.map(({ cause, advice }) => ({ cause, advice })),
    importWh: sum(days.map((day) => day.importWh)),
    exportWh: sum(days.map((day) => day.exportWh)),
    missing: sum(days.map((day) => day.missing)),
    days,
  };
}
