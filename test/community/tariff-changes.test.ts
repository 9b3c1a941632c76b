import { expect } from "chai";
import {
  communityOf,
  loadCommunity,
  openCommunityFile,
} from "../../server/community/load-community.ts";
import { PLAIN_READER } from "../../server/community/meter-sources.ts";
import { parseDay } from "../../server/core/calendar.ts";
import { looksLikeCents } from "../../server/core/price-changes.ts";
import { workedExample } from "../support/communities.ts";

const refusalOf = (settings) =>
  loadCommunity(workedExample(settings)).then(
    () => "loaded",
    ({ message }) => message,
  );

describe("tariffChanges", () => {
  it("replace each price from their day on, in any order, and the service's come last", async () => {
    const tariffChanges = [
      { from: "2025-09-01", import: [{ price: 0.2 }, { from: "12:00", to: "13:00", price: 0.5 }] },
      { from: "2025-07-01", import: 0.34, export: 0.07 },
    ];
    const file = await openCommunityFile(workedExample({ tariffChanges }));
    const later = [{ from: parseDay("2025-07-01"), micros: { export: 50_000 } }];
    const { tariffOn } = await communityOf(file, PLAIN_READER, later);
    const atNoon = ["2025-06-30", "2025-07-01", "2025-08-31", "2025-09-01"].map((date) => {
      const { importMicros, exportMicros } = tariffOn(parseDay(date));
      return [importMicros[12] / 1e6, exportMicros[12] / 1e6];
    });
    expect(atNoon).to.eql([
      [0.3, 0.1],
      [0.34, 0.05],
      [0.34, 0.05],
      [0.5, 0.05],
    ]);
  });

  it("change a community's own prices", async () => {
    const { ownSupply } = await loadCommunity(
      workedExample({
        ...{ supply: "own", sharing: "fixed-price", price: { buy: 0.12, sell: 0.1 } },
        tariffChanges: [{ from: "2025-07-01", buy: 0.13 }],
      }),
    );
    expect(["2025-06-30", "2025-07-01"].map((date) => ownSupply.pricesOn(parseDay(date)))).to.eql([
      { buyMicros: 120_000, sellMicros: 100_000 },
      { buyMicros: 130_000, sellMicros: 100_000 },
    ]);
  });

  it("are refused in cents, twice on a day, empty, or for a price that is not there", async () => {
    const from = "2025-07-01";
    for (const [tariffChanges, cause] of [
      [[{ from, import: 34 }], "Did you mean 0.34?"],
      [
        [
          { from, import: 0.3 },
          { from, import: 0.4 },
        ],
        "changes twice on 2025-07-01",
      ],
      [[{ from }], "has no price"],
      [[{ from, buy: 0.1 }], "no `price.buy` to change"],
    ]) {
      expect(await refusalOf({ tariffChanges })).to.include(cause);
    }
  });
});

describe("a price that looks like cents", () => {
  it("is a whole unit in euros, and far above the usual in yen", () => {
    const cases = [
      [0.99, "EUR"],
      [8, "EUR"],
      [-8, "EUR"],
      [31, "JPY"],
      [31, "JPY", 28e6],
      [3100, "JPY", 28e6],
    ];
    const answers = cases.map(([price, ...rest]) => looksLikeCents(price * 1e6, ...rest));
    expect(answers).to.eql([false, true, true, false, false, true]);
  });
});
