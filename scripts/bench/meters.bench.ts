// How reading scales with a file's length, and how quickly a file past a limit is refused.
import { zipSync } from "fflate";
import { Calendar } from "../../server/core/calendar.ts";
import { InputError } from "../../server/core/errors.ts";
import { readMeter } from "../../server/meters/read-meter.ts";
import { toReadings } from "../../server/meters/readings.ts";
import { MAX_FILE_BYTES } from "../../server/meters/source-file.ts";
import { Zone } from "../../server/meters/zone.ts";
import type { Benchmark, Figure } from "./benchmark.ts";

const TIMEZONE = "Europe/Berlin";
const START = Date.parse("2015-01-01T00:00+01:00") / 1000;
const PER_DAY = 288;

const kwh = (index: number): string => (((index * 37) % 211) / 1000).toFixed(3);
const iso = (seconds: number): string => new Date(seconds * 1000).toISOString().slice(0, 16);

function lines(count: number, write: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => write(index)).join("\n");
}

/** Each writes that many days of 5-minute readings. */
const LAYOUTS: Record<string, (days: number) => string> = {
  "plain file": (days) => {
    const row = (n: number): string => `${iso(START + n * 300)}Z,${kwh(n)},${kwh(n + 1)}`;
    return `time,import_kwh,export_kwh\n${lines(days * PER_DAY, row)}`;
  },
  "portal file in local time": (days) => {
    const row = (n: number): string => {
      const end = START + (n + 1) * 300;
      const wall = iso(end + Zone.named(TIMEZONE).offsetAt(end));
      return `${wall.replace(/(\d+)-(\d+)-(\d+)T/, "$3.$2.$1 ")};${kwh(n).replace(".", ",")}`;
    };
    return `Messzeitpunkt;Verbrauch (kWh)\n${lines(days * PER_DAY, row)}`;
  },
  NEM12: (days) => {
    const values = Array.from({ length: PER_DAY }, (_, n) => kwh(n)).join();
    const date = (day: number): string => iso(START + day * 86_400).replace(/-|T.*/g, "");
    const records = lines(days, (day) => `300,${date(day)},${values},A`);
    return `100,NEM12\n200,NMI0000001,E1,1,E1,N1,1,kWh,5,\n${records}\n900`;
  },
};

/** The least processor time of three runs. */
function cpuMs(work: () => void): number {
  const runs = Array.from({ length: 3 }, () => {
    const before = process.cpuUsage();
    work();
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000;
  });
  return Math.min(...runs);
}

function read(bytes: Uint8Array): void {
  toReadings(
    [readMeter({ name: "meter", bytes }, { timezone: TIMEZONE })],
    new Calendar(TIMEZONE, 15),
  );
}

function readingMs(text: string): number {
  const bytes = Buffer.from(text);
  return cpuMs(() => read(bytes));
}

function refusalMs(bytes: Uint8Array): number {
  return cpuMs(() => {
    try {
      read(bytes);
    } catch (error) {
      if (error instanceof InputError && /limit|entities/.test(error.message)) return;
      throw error;
    }
    throw new Error("a file past a limit was read");
  });
}

function pastLimits(): Record<string, Uint8Array> {
  const large = new Uint8Array(MAX_FILE_BYTES + 1);
  const workbook = Buffer.from(zipSync({ "xl/workbook.xml": large }));
  const understated = Buffer.from(workbook);
  understated.writeUInt32LE(100, understated.lastIndexOf("PK\x01\x02") + 24);
  const entities = lines(9, (n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`);
  return {
    "a file past the size limit": large,
    "XML whose entities expand a billion times": Buffer.from(
      `<!DOCTYPE a [<!ENTITY e0 "x">${entities}]><a>&e9;</a>`,
    ),
    "an xlsx that unpacks past the limit": workbook,
    "such an xlsx that understates its size": understated,
  };
}

export const benchmark: Benchmark = async () => {
  const figures: Figure[] = [];
  const tenYearsMs = Object.entries(LAYOUTS).map(([name, write]) => {
    const [one, ten] = [readingMs(write(365)), readingMs(write(3650))];
    figures.push({
      name: `Ten years of 5-minute readings, ${name}`,
      measured: `${ten.toFixed()} ms of CPU, ${(ten / one).toFixed(1)}×`,
      baseline: `one year: ${one.toFixed()} ms`,
      target: { text: "at most 15×", met: ten <= 15 * one },
    });
    return ten;
  });
  for (const [name, bytes] of Object.entries(pastLimits())) {
    const [ms, reading] = [refusalMs(bytes), tenYearsMs[0]!];
    figures.push({
      name: `Refusing ${name}`,
      measured: `${ms.toFixed(1)} ms of CPU`,
      baseline: `reading ten years of the plain file: ${reading.toFixed()} ms`,
      target: { text: "quicker", met: ms < reading },
    });
  }
  return figures;
};
