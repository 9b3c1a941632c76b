import { openSources, parseSources, PLAIN_READER } from "../community/meter-sources.ts";
import type { MeterReader, MeterSource } from "../community/meter-sources.ts";
import type { Calendar, Day } from "../core/calendar.ts";
import { isMemberOn } from "../core/community.ts";
import type { Community, Member } from "../core/community.ts";
import { InputError } from "../core/errors.ts";
import { MAX_PRICE_MICROS, MAX_SLOT_WH } from "../core/units.ts";
import { noReadings } from "../meters/readings.ts";
import type { Readings } from "../meters/readings.ts";
import type { MeterFile } from "../meters/series.ts";
import { readDepartures } from "../state/departures.ts";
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
  reader: MeterReader = PLAIN_READER,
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
    if (!member || member.points) continue;
    const names = uploads.map(({ upload }) => upload).join();
    const written = community.members.includes(member) ? member : undefined;
    const known = cache.get(id);
    const readings =
      known?.uploads === names && known.written === written
        ? known.readings
        : await reader.read(meterSourcesOf(member, folder, uploads), calendar, `uploads of ${id}`);
    cache.set(id, { uploads: names, written, readings });
    members.set(id, {
      ...member,
      ...(readings.meterIds && { meterIds: readings.meterIds }),
      readingsOn: (day) => (isMemberOn(member, day) ? readings.on(day) : member.readingsOn(day)),
    });
    for (const day of readings.days.filter((each) => isMemberOn(member, each))) {
      period = {
        first: Math.min(period?.first ?? day, day),
        last: Math.max(period?.last ?? day, day),
      };
    }
  }
  for (const { id, left } of readDepartures(folder)) {
    const member = members.get(movedTo.get(id) ?? id);
    if (member && member.left === undefined) {
      members.set(member.id, leaving(member, left, calendar));
    }
  }
  return { ...community, members: [...members.values()], period };
}

function leaving(member: Member, left: Day, calendar: Calendar): Member {
  const readingsOn: Member["readingsOn"] = (day) =>
    day <= left ? member.readingsOn(day) : noReadings(calendar, day);
  return { ...member, left, readingsOn };
}

export async function metersOf(
  member: Member,
  folder: string,
  uploads: readonly Upload[],
  calendar: Calendar,
): Promise<MeterFile[]> {
  return parseSources(await openSources(meterSourcesOf(member, folder, uploads)), calendar);
}

/** A member's own meter files and then their uploads, each of which corrects those before it. */
function meterSourcesOf(member: Member, folder: string, uploads: readonly Upload[]): MeterSource[] {
  const namedAt = { file: serviceRecordsPath(folder) };
  return [
    ...member.meterFiles.map((path, index) => ({
      path,
      name: path,
      settings: member.meterSettings?.[index] ?? {},
    })),
    ...uploads.map((upload) => {
      const { name, settings } = upload;
      return { path: uploadPath(folder, upload), name, settings, namedAt };
    }),
  ];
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
    readingsOn: (day) => noReadings(calendar, day),
  };
}

function idTaken({ file }: Community, { id, address }: Joiner): InputError {
  return new InputError(
    `the id "${id}" belongs to a member who joined through the service. Add "address: ${address}" if this is that member, or choose another id`,
    { file },
  );
}
