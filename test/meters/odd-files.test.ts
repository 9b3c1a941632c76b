import { expect } from "chai";
import fc from "fast-check";
import { NeedsSetting } from "../../server/meters/advice.ts";
import { read, refusal, triples } from "./fixtures.ts";
import { POINTS, recipes, write } from "./odd-files.ts";

/** Answers as a user who knows the file would. Advice that offers nothing true fails. */
function answer({ advice, message }, truth) {
  return Object.fromEntries(
    advice.map(({ setting, values }) => {
      const value = values.find((offered) => truth[setting]?.(offered));
      expect(value, `no true answer to: ${message}`).to.not.equal(undefined);
      return [setting, value];
    }),
  );
}

function readAsAdvised({ text, truth }, settings) {
  try {
    return { file: read(text, settings), settings };
  } catch (error) {
    if (!(error instanceof NeedsSetting)) throw error;
    const next = { ...settings, ...answer(error.doubt, truth) };
    expect(next, `asked twice: ${error.message}`).to.not.eql(settings);
    return readAsAdvised({ text, truth }, next);
  }
}

/** A register's outage is one interval, with the energy of all that it spans. */
function expected(known, side) {
  const merged = [];
  known.forEach((row, at) => {
    if (!known[at - 1]?.isOut) merged.push([row.start, row.end, row[side]]);
    else merged.push([merged.at(-1)[0], row.end, merged.pop()[2] + row[side]]);
  });
  return merged;
}

function expectRight({ series, meterId }, { known, sides, how }) {
  expect(triples(series.import)).to.eql(expected(known, "drawn"));
  expect(triples(series.export)).to.eql(sides.includes("fed") ? expected(known, "fed") : undefined);
  expect(meterId).to.equal(how.id === "none" ? undefined : POINTS[0]);
}

describe("known readings, in any layout and with any oddities", () => {
  it("are read right, at once or by following the advice, and a wrong date is refused", () => {
    const property = fc.property(recipes, (recipe) => {
      const written = write(recipe);
      const { how, timezone, truth, faultyLine } = written;
      if (faultyLine) {
        const message = refusal(() => readAsAdvised(written, { timezone }));
        expect(message).to.include(`:${faultyLine}: this interval lasts`);
        return;
      }
      const { file, settings } = readAsAdvised(written, { timezone });
      // Without a clock change, nothing shows whether a name such as CET is meant strictly.
      const isOpen = ["strict", "standard"].includes(how.zone);
      const doubt = file.doubts.find(({ advice }) => advice[0].setting === "timezone");
      if (!(isOpen && doubt)) expectRight(file, written);

      const answers = Object.assign({}, ...file.doubts.map((some) => answer(some, truth)));
      if (file.doubts.length === 0) return;
      const confirmed = readAsAdvised(written, { ...settings, ...answers }).file;
      expectRight(confirmed, written);
      expect(confirmed.doubts).to.eql([]);
    });
    fc.assert(property, { seed: 1, numRuns: 250 });
  });
});
