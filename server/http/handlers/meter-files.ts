import { totalsOf } from "../../client/readings.ts";
import { formatDay, formatDays } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import { isMemberOn } from "../../core/community.ts";
import type { Member } from "../../core/community.ts";
import { sum } from "../../core/units.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { readMeter } from "../../meters/read-meter.ts";
import { toReadings } from "../../meters/readings.ts";
import type { Readings } from "../../meters/readings.ts";
import type { MeterFile } from "../../meters/series.ts";
import { meterSettings } from "../../meters/settings.ts";
import { metersOf } from "../../members/apply-service-records.ts";
import type { Upload } from "../../state/service-records.ts";
import type { MeterReading, MeterUpload } from "../api/operator.ts";
import type { Context, Handlers } from "../context.ts";
import { Refused } from "../failures.ts";
import { check } from "../router.ts";
import { findMember, mapPage } from "../views/lookup.ts";
import { listedMembers } from "../views/members.ts";

const NOT_OURS_TO_SIGN =
  "the service does not hold this member's meter key, so an upload does not change their bills";

export function meterFileHandlers(
  context: Context,
): Handlers<"meterFiles" | "uploadMeterFile" | "removeMeterFile"> {
  const { oracle, liveCommunity, scheduler } = context;
  const findListed = (number: MemberNumber): Member => {
    const member = listedMembers(context).get(findMember(context, number).number);
    if (!member) throw new Refused("conflict", `member ${number} is not in the community file`);
    return member;
  };
  const signsReadingsOf = (number: MemberNumber): boolean =>
    context.hub
      .health()
      .some(
        ({ member, roles, status }) =>
          member === number && roles.includes("meter") && status === "hosted",
      );
  const uploadsOf = (number: MemberNumber): Upload[] => {
    const { id, address } = findListed(number);
    const { members, uploads } = liveCommunity.records;
    const joinedAs = members.find((joiner) => joiner.address === address)?.id;
    return uploads.filter(({ memberId }) => memberId === id || memberId === joinedAs);
  };

  return {
    meterFiles: ({ params, query }) => mapPage(uploadsOf(params.member).reverse(), query, describe),

    async uploadMeterFile({ params, query, body, response }) {
      const member = findListed(params.member);
      if (member.points) {
        const cause =
          "this member's readings come from the grid operator. Upload its report instead";
        throw new Refused("conflict", cause);
      }
      const { calendar } = oracle.community;
      const settings = check(meterSettings, parseSettings(query.settings));
      const name = query.name.replace(/\p{Cc}/gu, "\uFFFD");
      const file = readMeter({ name, bytes: body }, { timezone: calendar.timezone, ...settings });
      const earlier = await metersOf(
        member,
        oracle.state.paths.folder,
        uploadsOf(params.member),
        calendar,
      );
      // The file's own days, as they would be billed together with the member's other files.
      const readings = {
        ...toReadings([...earlier, file], calendar),
        days: toReadings([file], calendar).days,
      };
      const preview = previewOf(file, readings, member, context.today());
      if (!signsReadingsOf(params.member)) preview.warnings.push(NOT_OURS_TO_SIGN);
      if (query.preview === "true") return preview;

      const days = readings.days.filter((day) => isMemberOn(member, day));
      if (days.length === 0) {
        throw new Refused(
          "bad-request",
          `${name}: it has no reading from a day of this membership`,
        );
      }
      const details = { memberId: member.id, name, settings, uploadedAt: context.now() };
      const { upload } = await liveCommunity.addUpload(details, body, days);
      void scheduler.pass();
      response.status(201);
      return { ...preview, upload };
    },

    async removeMeterFile({ params }) {
      const upload = uploadsOf(params.member).find((each) => each.upload === params.upload);
      if (!upload) throw new Refused("not-found", "this member has no such upload");
      await liveCommunity.removeUpload(upload);
      void scheduler.pass();
      return describe(upload);
    },
  };
}

function describe({ upload, name, bytes, uploadedAt }: Upload): MeterUpload {
  return { upload, name, bytes, uploadedAt };
}

function parseSettings(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new Refused("bad-request", 'settings: expected JSON, such as {"unit":"kWh"}');
  }
}

function previewOf(file: MeterFile, readings: Readings, member: Member, today: Day): MeterReading {
  const warnings = [...file.warnings, ...readings.warnings];
  const warn = (some: readonly Day[], doubt: string): void => {
    if (some.length > 0) warnings.push(`${formatDays(some)}: ${doubt}`);
  };
  warn(
    readings.days.filter((day) => !isMemberOn(member, day)),
    "outside the membership, and so not billed",
  );
  warn(
    readings.days.filter((day) => day > today),
    "still to come. Are the dates read right?",
  );

  const days = readings.days.map((day) => {
    const { netWh } = readings.on(day);
    const known = member.readingsOn(day).netWh;
    const { importWh, exportWh, missingSlots } = totalsOf(netWh);
    const corrects = netWh.some((net, slot) => net !== null && (known[slot] ?? net) !== net);
    return { day: formatDay(day), importWh, exportWh, missing: missingSlots, corrects };
  });
  return {
    upload: null,
    format: file.format,
    notes: file.notes,
    warnings,
    importWh: sum(days.map((day) => day.importWh)),
    exportWh: sum(days.map((day) => day.exportWh)),
    missing: sum(days.map((day) => day.missing)),
    days,
  };
}
