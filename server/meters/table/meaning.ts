// What the name of a column or register says about its direction and unit.
import type { Flow } from "../channel.ts";
import type { Unit } from "../settings.ts";
import { COLUMN, normalise, words } from "./words.ts";

/** The first match counts, so that "surplus generation" is export and "net consumption" is net. */
const FLOWS: [Flow, RegExp][] = [
  [
    "export",
    words(`export exports exported exportacion exportada exportacao eksport* feed_?in fed_in
      to_(the_)?grid outflow received returned surplus* sold reverse aminus pminus *einspeis*
      eingespeist* uberschuss* ueberschuss* rucklieferung injecti* injecte* injec[ac]* inyec* terug*
      naar_(het_)?net excedent* vertid* as_kwh immess* immission* oddan* dodavka myynti inmat*`),
  ],
  ["net", words("^net net_(kwh|wh|kw|w|consumption|usage|energy) netto saldo")],
  [
    "import",
    words(`import imports imported importacion importada importacao from_(the_)?grid inflow
      delivered purchased bought offtake forward aplus pplus *bezug bezogen* afname levering* geleverd
      van_(het_)?net soutir* prelev* preliev* ae_kwh pobor pobran* odber osto uttag`),
  ],
  [
    "generation",
    words(`generation generated generacion producti* produced produc[aci]* produk[ct]i* produksjon
      produz* solar pv gg gen yield *erzeug*
      ertrag opwek* opgewekt tuotanto vyroba prod`),
  ],
  ["load", words("^load(?!_(profile|curve)) (house|home|total|site)_load gc cl hausverbrauch")],
  [
    "consumption",
    words(`consum* consom* conso cons *usage used use *verbrauch* *verbruik* forbruk forbrug
      *forbrukning *anvandning kulutus zuzycie spotreba controlled_?load`),
  ],
];

const UNITS: [Unit, RegExp][] = [
  ["kWh", words("kwh kw_h k_wh k_w_h kilo_watt_hours? kilowatt_?hours? kilowattstunden?")],
  ["MWh", words("mwh m_wh megawatt_?hours?")],
  ["Wh", words("wh watt_?hours? wattstunden?")],
  ["kW", words("kw k_w kilowatts? kilo_watts?")],
  ["MW", words("mw megawatts?")],
  ["W", words("w watts?")],
];

/** An OBIS code's quantity (1 is import, 2 is export, the rest are neither) and its tariff. */
function obisOf(text: string): { quantity: number; tariff: number } | undefined {
  const match = /(?<![\d.])(\d{1,2})\.(?:[45789]|29)\.(\d)(?!\d)/.exec(text);
  return match ? { quantity: Number(match[1]), tariff: Number(match[2]) } : undefined;
}

/** What follows an OBIS code in Austria: G.01 is as metered, P.01 what sharing leaves, the rest shares. */
function meterCodeOf(text: string): string {
  return /\d\.9\.\d ?([GP]\.0\dT?)/.exec(text)?.[1] ?? "";
}

/** Whether a name is that of what is left after the grid operator's netting or sharing. */
export function isRemainder(text: string): boolean {
  return COLUMN.remainder.test(normalise(text)) || meterCodeOf(text).startsWith("P");
}

export function flowOf(text: string): Flow | undefined {
  const quantity = obisOf(text)?.quantity;
  if (quantity === 1 || quantity === 2) return quantity === 1 ? "import" : "export";
  // Australian registers carry their NEM12 suffix, as in 10309#B1.
  const suffix = /(?:^|#)([EB])[1-9]\b/.exec(text)?.[1];
  if (suffix) return suffix === "E" ? "import" : "export";
  // In "PV house - AT001 - Verbrauch", the first part is a name that the customer chose.
  const parts = text.split(" - ");
  const names = [parts.length > 2 ? parts.at(-1)! : "", text].map(normalise);
  return names.map((name) => FLOWS.find(([, pattern]) => pattern.test(name))?.[0]).find(Boolean);
}

/** "Lieferung" and "Abgabe" go either way, depending on who is speaking. */
export function isDelivery(text: string): boolean {
  return /\b(netz)?(lieferung|abgabe)\b/.test(normalise(text));
}

export function unitOf(text: string): Unit | undefined {
  const name = normalise(text);
  return UNITS.find(([, pattern]) => pattern.test(name))?.[0];
}

/** Whether a name is that of money, reactive energy, a voltage or the like. */
export function isAside(text: string): boolean {
  const name = normalise(text).replace(/\d+ ?min\b/, "");
  if (/\p{Sc}|%|\/\s*[kM]Wh/u.test(text) || (obisOf(text)?.quantity ?? 1) > 2) return true;
  if (/\b[QR][+-](?!\w)/.test(text) || /^G\.0(?!1$)/.test(meterCodeOf(text))) return true;
  return COLUMN.money.test(name) || COLUMN.aside.test(name);
}

/** Whether a header says that its column holds the readings. */
export function namesMeasure(header: string): boolean {
  const name = normalise(header);
  if (isAside(header)) return false;
  return (
    Boolean(unitOf(header) ?? flowOf(header)) || COLUMN.energy.test(name) || COLUMN.value.test(name)
  );
}

/** Whether a series is the sum of others, or one of several that add up. */
export function shareOf(text: string): "total" | "part" | undefined {
  const tariff = obisOf(text)?.tariff;
  if (tariff !== undefined) return tariff === 0 ? "total" : "part";
  const name = normalise(text);
  if (COLUMN.part.test(name)) return "part";
  return COLUMN.total.test(name) ? "total" : undefined;
}

/** In a title these speak of the file or of the tariff, as in "Generated on" and "Solar plan". */
const INCIDENTAL = /(ex|im)port\w*|generated|produced|erzeugt|received|solar|\b(pv|net|load)\b/gi;

/** What the rows above the header say of the whole table, where they agree. */
export function readPreamble(preamble: readonly string[][]): {
  unit: Unit | undefined;
  flow: Flow | undefined;
  /** The direction is stated as such, and not just mentioned. */
  isFlowStated: boolean;
} {
  const agreed = <T>(found: (T | undefined)[]): T | undefined => {
    const distinct = new Set(found.filter((item) => item !== undefined));
    return distinct.size === 1 ? [...distinct][0] : undefined;
  };
  const rows = preamble.filter(([key = ""]) => {
    return !/^(name|address|adresse|kunden ?name)\b/.test(normalise(key));
  });
  const stated = rows.filter((cells) => /richtung|direction|richting/i.test(cells[0] ?? ""));
  const cells = (stated.length > 0 ? stated : rows).flat();
  const unitCells = rows
    .flat()
    .filter((cell) => /(^|[:([]|\bin|\ben)\s*[kM]?Wh?[)\]]?$/i.test(cell));
  return {
    unit: agreed(unitCells.map(unitOf)),
    flow: agreed(
      cells.map((cell) => flowOf(stated.length > 0 ? cell : cell.replace(INCIDENTAL, ""))),
    ),
    isFlowStated: stated.length > 0,
  };
}
