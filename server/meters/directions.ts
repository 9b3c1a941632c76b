import { choose } from "./advice.ts";
import type { Advice } from "./advice.ts";
import type { Chosen } from "./choose.ts";
import { mapValues, totalOf } from "./intervals.ts";
import type { Report } from "./report.ts";
import type { Direction, MeterFile, Series } from "./series.ts";

const hasNegatives = (series: Series): boolean =>
  series.some(({ value }) => value !== null && value < 0);

function splitBySign(net: Series, sign: 1 | -1): MeterFile["series"] {
  return {
    import: mapValues(net, (wh) => Math.max(0, sign * wh)),
    export: mapValues(net, (wh) => Math.max(0, -sign * wh)),
  };
}

/** Some portals write all that flows out with a minus sign. */
function outward(series: Series | undefined, report: Report): Series | undefined {
  if (!series || !hasNegatives(series) || series.some(({ value }) => value! > 0)) return series;
  report.note("What flows out is written as negative.");
  return mapValues(series, Math.abs);
}

/** Settles on import and export, or on load and generation. Either pair gives the net energy. */
export function toDirections(
  chosen: Chosen,
  labels: readonly string[],
  report: Report,
): MeterFile["series"] {
  const { consumption, net, load } = chosen;
  const [fed, generation] = [outward(chosen.export, report), outward(chosen.generation, report)];
  const advice = (...flows: Direction[]): Advice[] =>
    flows.map((flow) => choose(`${flow}Column`, labels));
  if (chosen["net-export"]) return splitBySign(chosen["net-export"], -1);
  if (net) return { ...splitBySign(net, 1), generation };
  if (chosen.import && fed) return { import: chosen.import, export: fed, generation };
  if (generation && (load ?? (chosen.import && consumption))) {
    return { load: load ?? consumption, generation };
  }
  if (consumption && generation && !fed) return { load: consumption, generation };
  if (chosen.import && generation) {
    report.doubt(
      "the file has import and generation but no export. Generation is read as export",
      advice("import", "export"),
    );
    return { import: chosen.import, export: generation };
  }
  if (load && fed) {
    throw report.ask("load and export do not give the net energy", advice("import", "export"));
  }
  if (consumption && totalOf(generation) > 0) {
    throw report.ask(
      "beside generation and export, consumption may be import or load. Name one pair: import and export, or load and generation",
      advice("import", "export", "load", "generation"),
    );
  }
  const drawn = chosen.import ?? consumption;
  if (drawn && drawn === consumption && !fed && hasNegatives(drawn)) {
    const { line } = drawn.find(({ value }) => value! < 0)!;
    report.doubt(
      "negative values are read as export",
      choose("direction", ["net", "net-export"]),
      line,
    );
    return splitBySign(drawn, 1);
  }
  return drawn ? { import: drawn, export: fed } : { load, export: fed, generation };
}
