// Known readings, written in a drawn layout with drawn oddities. Each file comes with the truth:
// its intervals, and the right value of each setting that a reader might ask for.
import fc from "fast-check";
import { home, stamp } from "./fixtures.ts";

// prettier-ignore
const PLACES = [
  { zone: "Europe/Madrid", fixed: "Etc/GMT-1", names: ["CET", "CEST"], spelt: "Central European Time", changes: ["2024-03-30", "2024-10-26"] },
  { zone: "Europe/Vienna", fixed: "Etc/GMT-1", names: ["MEZ", "MESZ"], spelt: "Europe/Vienna", changes: ["2025-03-29", "2025-10-25"] },
  { zone: "Europe/Helsinki", fixed: "Etc/GMT-2", names: ["EET", "EEST"], spelt: "Europe/Helsinki", changes: ["2024-03-30", "2024-10-26"] },
  { zone: "Europe/London", fixed: "Etc/GMT", names: ["GMT", "BST"], spelt: "Europe/London", changes: ["2024-03-30", "2024-10-26"] },
  { zone: "America/New_York", fixed: "Etc/GMT+5", names: ["EST", "EDT"], spelt: "Eastern Time", changes: ["2024-03-09", "2024-11-02"] },
  { zone: "Pacific/Auckland", fixed: "Etc/GMT-12", names: ["NZST", "NZDT"], spelt: "NZT", changes: ["2024-09-28", "2024-04-06"] },
];

// prettier-ignore
const LANGUAGES = [
  { date: "Date", time: "Time", from: "Start", to: "End", hour: "Hours", zone: "Time zone", point: "Metering point", drawn: "Import", fed: "Export", dial: "Meter reading", power: "power", rest: "Residual import", day: "YYYY-MM-DD", separator: ",", mark: "." },
  { date: "Datum", time: "Zeit", from: "von", to: "bis", hour: "Stunde", zone: "Zeitzone", point: "Zählpunkt", drawn: "Bezug", fed: "Einspeisung", dial: "Zählerstand", power: "Leistung", rest: "Bezug 1-1:1.9.0 P.01", day: "DD.MM.YYYY", separator: ";", mark: "," },
  { date: "Fecha", time: "Hora", from: "Inicio", to: "Fin", hour: "Hora", zone: "Zona horaria", point: "CUPS", drawn: "Consumo", fed: "Vertido", dial: "Lectura", power: "potencia", rest: "Consumo compartido", day: "YYYY/MM/DD", separator: ";", mark: "," },
  { date: "Datum", time: "Tijd", from: "Van", to: "Tot", hour: "Uur", zone: "Tijdzone", point: "EAN", drawn: "Afname", fed: "Injectie", dial: "Meterstand", power: "vermogen", rest: "Afname gedeeld", day: "DD-MM-YYYY", separator: "\t", mark: "," },
];

export const POINTS = ["541448800000000011", "541448800000000028"];

const oneOf = (...values) => fc.constantFrom(...values);
const rarely = oneOf(false, false, false, true);

export const recipes = fc.record({
  place: fc.nat(PLACES.length - 1),
  language: fc.nat(LANGUAGES.length - 1),
  season: oneOf("spring", "spring", "autumn", "autumn", "july", "january"),
  minutes: oneOf([60], [60], [30], [15], [60, 15], [15, 60]),
  times: oneOf("starts", "ends", "both", "range", "24:00", "hours"),
  zone: oneOf("local", "local", "pair", "title", "column", "standard", "strict", "unnamed", "utc"),
  skipped: oneOf("absent", "blank", "zero", "copy"),
  values: oneOf("energy", "power", "with power", "with rest", "register", "with register"),
  id: oneOf("none", "each row", "first row", "title", "two"),
  hasUnit: oneOf(true, true, false),
  hasExport: fc.boolean(),
  outage: fc.nat(4),
  newestFirst: rarely,
  emptyTable: oneOf("", "", "", "after", "before"),
  wrongEnd: oneOf(0, 0, 0, 0, 0, 1, 200),
  row: fc.nat(1000),
});

const homes = new Map();
function rowsOf(zone, first, minutes) {
  const key = [zone, first, minutes].join();
  if (!homes.has(key)) {
    const [before, after] = [minutes[0], minutes.at(-1)].map((length) => {
      return home({ zone, first, minutes: length });
    });
    const last = after.at(-1).day;
    const rows = [
      ...before.filter(({ day }) => day < last),
      ...after.filter(({ day }) => day === last),
    ];
    // A battery covers the home at noon.
    homes.set(
      key,
      rows.map((row) => (row.hour === 12 ? { ...row, drawn: 0 } : row)),
    );
  }
  return homes.get(key);
}

/** Takes out what cannot go together, or what no reader could tell from another true file. */
function feasible(recipe) {
  const how = { ...recipe };
  if (how.zone === "unnamed" && how.season !== "spring") how.zone = "local";
  if (how.times === "hours") how.minutes = [60];
  if (how.values === "register") how.times = "ends";
  if (how.values === "with register" && how.times === "starts") how.times = "ends";
  if (how.values === "register" || how.values === "with register") how.minutes = [how.minutes[0]];
  if (how.values === "power") how.hasUnit = true;
  if (how.zone === "column" && !["starts", "ends"].includes(how.times)) how.zone = "pair";
  if (how.times !== "both") how.wrongEnd = 0;
  if (how.id === "two" || how.id === "first row") how.newestFirst = false;
  const isLocal = ["local", "pair", "title", "standard"].includes(how.zone);
  const isBare =
    ["starts", "ends", "24:00"].includes(how.times) && !how.values.includes("register");
  if (!isLocal || !isBare || how.season !== "spring") how.skipped = "absent";
  if (how.skipped === "copy" && how.times === "starts") how.skipped = "blank";
  return how;
}

/** The header of the times, and their cells for a row. */
function timeColumns({ times }, words, suffix) {
  const full = `${words.day} HH:mm`;
  const closing = ({ from, to }) => {
    return to("HH:mm") === "00:00" ? [from(words.day), "24:00"] : [to(words.day), to("HH:mm")];
  };
  return {
    starts: [[words.date + suffix], ({ from }) => [from(full)]],
    ends: [[words.date + suffix], ({ to }) => [to(full)]],
    both: [[words.from + suffix, words.to + suffix], ({ from, to }) => [from(full), to(full)]],
    range: [[words.time + suffix], ({ from, to }) => [`${from(full)} - ${to(full)}`]],
    "24:00": [[words.date, words.time + suffix], closing],
    hours: [
      [words.date, words.hour + suffix],
      ({ from, to }) => [from(words.day), `${from("HH")}\u00a0-\u00a0${to("HH")}`],
    ],
  }[times];
}

/** Columns as `[name, cell of a row]`, for one direction. */
function valueColumns(how, words, side) {
  const number = (wh) => (wh / 1000).toFixed(3).replace(".", words.mark);
  const unit = (text) => (how.hasUnit ? ` (${text})` : "");
  const energy = [words[side] + unit("kWh"), (row) => number(row[side])];
  const power = [
    `${words[side]} ${words.power}${unit("kW")}`,
    (row) => number((row[side] * 3600) / (row.end - row.start)),
  ];
  const dial = (row) => number(row.isOut ? 0 : row.dials[side]);
  return {
    energy: [energy],
    power: [power],
    "with power": [power, energy],
    "with rest":
      side === "fed"
        ? [energy]
        : [[words.rest + unit("kWh"), (row) => number(row.drawn >> 1)], energy],
    register: [[energy[0], dial]],
    "with register": [
      [`${words.dial} ${energy[0]}`, dial],
      [energy[0], (row) => (row[side] || side === "fed" ? number(row[side]) : "")],
    ],
  }[how.values];
}

/** The rows of a grid that has every time of day, though the clocks skip an hour. */
function padded(rows, how) {
  return rows.flatMap((row) => {
    if (how.skipped === "absent" || row.from("Z") === row.to("Z")) return [row];
    const step = row.end - row.start;
    const skip = Date.parse(`${row.to("YYYY-MM-DDTHH:mm")}Z`) / 1000 - 3600;
    const pads = Array.from({ length: 3600 / step }, (_, n) => {
      const at = stamp(skip + n * step, "UTC");
      const pad = how.skipped === "copy" && n === 0 ? undefined : how.skipped === "zero" ? "0" : "";
      return { ...row, from: at, to: at, pad };
    });
    return how.times === "starts" ? [row, ...pads] : [...pads, row];
  });
}

export function write(recipe) {
  const how = feasible(recipe);
  const [place, words] = [PLACES[how.place], LANGUAGES[how.language]];
  const [spring, autumn] = place.changes;
  const first = { spring, autumn, july: "2024-07-14", january: "2024-01-14" }[how.season];
  const kept = { strict: place.fixed, unnamed: place.fixed, utc: "UTC" }[how.zone] ?? place.zone;
  const dials = { drawn: how.row % 2 ? 8_123_400 : 2400, fed: 5_980_400 };
  const opening = { ...dials };
  const known = rowsOf(kept, first, how.minutes).map((row, at) => {
    for (const side of ["drawn", "fed"]) dials[side] += row[side];
    return {
      ...row,
      dials: { ...dials },
      isOut: how.values === "register" && at >= 7 && at < 7 + how.outage,
    };
  });

  const [standard, summer] = place.names;
  const named = { pair: `${standard}/${summer}`, standard, strict: standard, utc: "UTC" }[how.zone];
  const [timeNames, timeCells] = timeColumns(how, words, named ? ` (${named})` : "");
  const sides = how.hasExport ? ["drawn", "fed"] : ["drawn"];
  const values = sides.flatMap((side) => valueColumns(how, words, side));
  const hasIds = ["each row", "first row", "two"].includes(how.id);
  const zoneOf = (row) => {
    const [instant, edge] = how.times === "starts" ? [row.start, row.from] : [row.end, row.to];
    return edge("Z") === stamp(instant, place.fixed)("Z") ? standard : summer;
  };

  let rows = padded(known, how);
  if (how.values === "register") {
    rows = [{ ...known[0], end: known[0].start, to: known[0].from, dials: opening }, ...rows];
  }
  const slip = how.wrongEnd ? known.at(how.row % 3 ? how.row % known.length : -1) : undefined;
  if (how.newestFirst) rows = rows.toReversed();
  const body = (point, pad) => {
    return rows.map((row, at) => [
      ...(hasIds ? [how.id === "first row" && at > 0 ? "" : point] : []),
      ...timeCells(
        row === slip ? { ...row, to: stamp(row.end + how.wrongEnd * 86_400, kept) } : row,
      ),
      ...(how.zone === "column" ? [zoneOf(row)] : []),
      ...values.map(([, cell]) => pad ?? row.pad ?? cell(row)),
    ]);
  };
  const head = [
    ...(how.id === "title"
      ? [
          ["Name", "Home 123456"],
          [`${words.point}:`, POINTS[0]],
        ]
      : []),
    ...(how.zone === "title" ? [[`${words.zone}: ${place.spelt}`]] : []),
    [
      ...(hasIds ? [words.point] : []),
      ...timeNames,
      ...(how.zone === "column" ? [words.zone] : []),
      ...values.map(([name]) => name),
    ],
  ];
  const empty = (where) => (how.emptyTable === where ? [...head, ...body(POINTS[0], "-")] : []);
  const before = [...empty("before"), ...head];
  const lines = [
    ...before,
    ...body(POINTS[0]),
    ...(how.id === "two" ? body(POINTS[1], "7") : []),
    ...empty("after"),
  ];

  const isStated = ["pair", "title", "column", "utc"].includes(how.zone);
  return {
    how,
    text: lines.map((cells) => cells.join(words.separator)).join("\n"),
    // A file that names its zone is read right from any other.
    timezone: isStated && how.row % 2 ? "America/Sao_Paulo" : place.zone,
    known,
    sides,
    faultyLine: slip && before.length + rows.indexOf(slip) + 1,
    truth: {
      timezone: (zone) =>
        [spring, autumn].every((day) => {
          const noon = Date.parse(day) / 1000;
          return stamp(noon, zone)("Z") === stamp(noon, kept)("Z");
        }),
      stamps: (edge) => edge === (how.times === "starts" ? "start" : "end"),
      decimal: (mark) => mark === (words.mark === "," ? "comma" : "point"),
      unit: (unit) => unit === "kWh",
      values: (kind) => kind === (how.values === "register" ? "cumulative" : "interval"),
      meterId: (id) => id === POINTS[0],
    },
  };
}
