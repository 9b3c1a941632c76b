import type { Calendar } from "../core/calendar.ts";
import { isMemberOn } from "../core/community.ts";
import type { Community, Member } from "../core/community.ts";
import { InputError } from "../core/errors.ts";
import { MAX_PRICE_MICROS, MAX_SLOT_WH } from "../core/units.ts";
import { readMeter } from "../meters/read-meter.ts";
import { toReadings } from "../meters/readings.ts";
import type { Readings } from "../meters/readings.ts";
import type { MeterFile } from "../meters/series.ts";
import { inZone } from "../meters/settings.ts";
import { openFile } from "../meters/source-file.ts";
import { serviceRecordsPath, readServiceRecords, uploadPath } from "../state/service-records.ts";
import type { Joiner, ServiceRecords, Upload } from "../state/service-records.ts";

/** Each member's files as they were last read, so that one more does not read them all again. */
export type UploadCache = Map<
  string,
  { uploads: string; written: Member | undefined; readings: Readings }
>;

/** The community with the members who joined through the service, and the uploaded readings. */
export async function applyServiceRecords(
  community: Community,
  folder: string,
  records: ServiceRecords = readServiceRecords(folder),
  cache: UploadCache = new Map(),
): Promise<Community> {
  const { calendar } = community;
  const members = new Map(community.members.map((member) => [member.id, member]));
  const byAddress = new Map(community.members.map((member) => [member.address, member]));
  // Once the operator writes a joiner into the community file, that entry stands, under any id.
  const movedTo = new Map<string, string>();
  for (const joiner of records.members) {
    const listed = byAddress.get(joiner.address);
    if (listed) movedTo.set(joiner.id, listed.id);
    else if (members.has(joiner.id)) throw idTaken(community, joiner);
    else members.set(joiner.id, memberFrom(joiner, calendar));
  }

  let { period } = community;
  const uploadsOf = Map.groupBy(
    records.uploads,
    ({ memberId }) => movedTo.get(memberId) ?? memberId,
  );
  for (const [id, uploads] of uploadsOf) {
    const member = members.get(id);
    if (!member) continue;
    const names = uploads.map(({ upload }) => upload).join();
    const written = community.members.includes(member) ? member : undefined;
    const known = cache.get(id);
    const readings =
      known?.uploads === names && known.written === written
        ? known.readings
        : toReadings(await metersOf(member, folder, uploads, calendar), calendar);
    cache.set(id, { uploads: names, written, readings });
    members.set(id, {
      ...member,
      readingsOn: (day) => (isMemberOn(member, day) ? readings.on(day) : member.readingsOn(day)),
    });
    for (const day of readings.days.filter((each) => isMemberOn(member, each))) {
      period = {
        first: Math.min(period?.first ?? day, day),
        last: Math.max(period?.last ?? day, day),
      };
    }
  }
  return { ...community, members: [...members.values()], period };
}

/** A member's own meter files and then their uploads, each of which corrects those before it. */
export async function metersOf(
  member: Member,
  folder: string,
  uploads: readonly Upload[],
  { timezone }: Calendar,
): Promise<MeterFile[]> {
  const meters: MeterFile[] = [];
  for (const [index, path] of member.meterFiles.entries()) {
    meters.push(
      readMeter(await openFile(path), inZone(member.meterSettings?.[index] ?? {}, timezone)),
    );
  }
  for (const upload of uploads) {
    const { bytes } = await openFile(uploadPath(folder, upload), {
      file: serviceRecordsPath(folder),
    });
    meters.push(readMeter({ name: upload.name, bytes }, inZone(upload.settings, timezone)));
  }
  return meters;
}

/** A joiner's limits and credit are those on the chain, so none are added here. */
function memberFrom(joiner: Joiner, calendar: Calendar): Member {
  return {
    ...joiner,
    limits: {
      maxSlotWh: MAX_SLOT_WH,
      maxBidMicros: MAX_PRICE_MICROS,
      minOfferMicros: -MAX_PRICE_MICROS,
    },
    creditLimitMicros: 0n,
    preferences: {},
    meterFiles: [],
    readingsOn: (day) => ({
      netWh: new Array<null>(calendar.span(day).slots).fill(null),
      estimatedSlots: 0,
    }),
  };
}

function idTaken({ file }: Community, { id, address }: Joiner): InputError {
  return new InputError(
    `the id "${id}" belongs to a member who joined through the service. Add "address: ${address}" if this is that member, or choose another id`,
    { file },
  );
}
