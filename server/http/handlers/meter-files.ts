import { metersIn } from "../../community/proposal/from-meters.ts";
import type { Attempt } from "../../community/proposal/from-meters.ts";
import type { Meter } from "../../community/proposal/join-meters.ts";
import { formatDay, parseDay, SECONDS_PER_DAY } from "../../core/calendar.ts";
import type { Member } from "../../core/community.ts";
import { InputError } from "../../core/errors.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { readMeter } from "../../meters/read-meter.ts";
import { inZone, meterSettings } from "../../meters/settings.ts";
import type { NewUpload } from "../../service/live-community.ts";
import type { Upload } from "../../state/service-records.ts";
import { StagedFiles } from "../../state/staged-files.ts";
import type { MeterReading, MeterUpload } from "../api/operator.ts";
import type { BatchRow } from "../api/upload-routes.ts";
import type { Call, Context, Handlers } from "../context.ts";
import { failureOf, Refused } from "../failures.ts";
import { check } from "../router.ts";
import { findMember, mapPage } from "../views/lookup.ts";
import { listedMembers } from "../views/members.ts";
import { MeterIntake, REPORTED, uploadsOf } from "../views/meter-intake.ts";

type Names = "meterFiles" | "uploadMeterFile" | "removeMeterFile" | "stageFile" | "uploadBatch";
type Entry = Call<"uploadBatch">["body"]["files"][number];
type Verdict = Omit<BatchRow, "entry" | "selects">;

export function meterFileHandlers(context: Context): Handlers<Names> {
  const { oracle, liveCommunity, scheduler } = context;
  const staged = new StagedFiles(oracle.state.paths.folder);

  const keep = async (uploads: NewUpload[], readings: MeterReading[]): Promise<Upload[]> => {
    const days = readings.flatMap((reading) => reading.days.map(({ day }) => parseDay(day)!));
    const kept = await liveCommunity.addUploads(uploads, [...new Set(days)]);
    void scheduler.pass();
    return kept;
  };

  return {
    meterFiles({ params, query }) {
      const uploads = uploadsOf(context, findListed(context, params.member));
      return mapPage(uploads.reverse(), query, describe);
    },

    async uploadMeterFile({ params, query: { name, preview, ...query }, body: bytes, response }) {
      const settings = check(meterSettings, parseSettings(query.settings));
      const member = findListed(context, params.member);
      if (member.points) throw refusalOf(REPORTED);
      const file = readMeter({ name, bytes }, inZone(settings, oracle.community.calendar.timezone));
      const intake = new MeterIntake(context);
      const problem = intake.problemWith(file, member);
      if (problem && !(preview === "true" && problem.kind === "no-days")) throw refusalOf(problem);
      const reading = await intake.take(file, member);
      if (preview === "true") return { ...reading, changes: await intake.changes() };

      const details = { memberId: member.id, name, settings, uploadedAt: context.now() };
      const [kept] = await keep([{ details, bytes }], [reading]);
      response.status(201);
      return { ...reading, upload: kept!.upload };
    },

    async removeMeterFile({ params }) {
      const uploads = uploadsOf(context, findListed(context, params.member));
      const upload = uploads.find((each) => each.upload === params.upload);
      if (!upload) throw new Refused("not-found", "this member has no such upload");
      await liveCommunity.removeUpload(upload);
      void scheduler.pass();
      return describe(upload);
    },

    stageFile({ query, body }) {
      staged.discardOlderThan(SECONDS_PER_DAY * 1000);
      return { file: staged.add(body), name: query.name };
    },

    async uploadBatch({ body }) {
      const { rows, uploads, intake } = await readBatch(context, staged, body.files);
      const days = intake.changedDays().map(formatDay);
      if (body.preview) return { rows, days, changes: await intake.changes() };
      const problem = rows.find((row) => row.problem)?.problem;
      if (problem) throw refusalOf(problem);
      await keep(
        uploads,
        rows.map(({ reading }) => reading!),
      );
      return { rows, days, changes: [] };
    },
  };
}

async function readBatch(
  context: Context,
  staged: StagedFiles,
  entries: readonly Entry[],
): Promise<{ rows: BatchRow[]; uploads: NewUpload[]; intake: MeterIntake }> {
  const { timezone } = context.oracle.community.calendar;
  const intake = new MeterIntake(context);
  // Members are looked up at once, since the community may be read again while this waits.
  const listed = listedMembers(context);
  for (const { member } of entries) if (member !== undefined) findListed(context, member);
  const rows: BatchRow[] = [];
  const uploads: NewUpload[] = [];
  for (const [entry, given] of entries.entries()) {
    const attempt: Attempt = (_names, work) => {
      try {
        return work();
      } catch (error) {
        return void rows.push({ entry, selects: null, ...unreadable(error, given) });
      }
    };
    const { name } = given;
    const source = attempt([name], () => ({
      name,
      bytes: staged.read(given),
      settings: check(meterSettings, given.settings),
    }));
    const meters = source ? metersIn(source, timezone, attempt) : [];
    for (const meter of meters) {
      const chosen = meters.length === 1 ? given.member : undefined;
      const verdict = await judge(intake, listed, meter, chosen).catch((error: unknown) =>
        unreadable(error, given),
      );
      rows.push({ entry, selects: meter.settings.meterId ?? null, ...verdict });
      if (verdict.problem) continue;
      const memberId = listed.get(verdict.member!)!.id;
      const details = { memberId, name, settings: meter.settings, uploadedAt: context.now() };
      uploads.push({ details, bytes: source!.bytes });
    }
  }
  return { rows, uploads, intake };
}

async function judge(
  intake: MeterIntake,
  listed: ReadonlyMap<MemberNumber, Member>,
  meter: Meter,
  chosen: MemberNumber | undefined,
): Promise<Verdict> {
  const match = chosen ? { member: chosen, matchedBy: "choice" as const } : intake.match(meter);
  const member = listed.get(match.member ?? 0);
  const problem = member
    ? intake.problemWith(meter, member)
    : { kind: "unmatched" as const, message: `${meter.name}: say whose file this is` };
  if (problem) return { ...match, reading: intake.readAlone(meter), problem };
  return { ...match, reading: await intake.take(meter, member!), problem: null };
}

/** One bad file does not keep the others from being looked at. */
function unreadable(error: unknown, { member }: Entry): Verdict {
  if (!(error instanceof InputError || error instanceof Refused)) throw error;
  const { message, doubt } = failureOf(error).error;
  const problem = { kind: "unreadable" as const, message, doubt };
  return { member: member ?? null, matchedBy: member ? "choice" : null, reading: null, problem };
}

function refusalOf({ kind, message }: NonNullable<BatchRow["problem"]>): Refused {
  const isConflict = kind === "reported" || kind === "other-meter";
  return new Refused(isConflict ? "conflict" : "bad-request", message);
}

function findListed(context: Context, number: MemberNumber): Member {
  const member = listedMembers(context).get(findMember(context, number).number);
  if (!member) throw new Refused("conflict", `member ${number} is not in the community file`);
  return member;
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
