import { expect } from "chai";
import { GATES } from "../../server/core/community.ts";
import { agendaFor, takeStep } from "../../server/oracle/agenda.ts";
import { edit, oracleFor, smallExample } from "../support/communities.ts";
import { orderByHand } from "../support/dishonest.ts";
import { firstStateOf, withChain } from "../support/embedded.ts";

describe("the footprints of orders and clearings", () => {
  /** Takes the last day as far as its clearing, and gives its books. The checkpoint must restore. */
  async function clearedBooks(folder, afterPublishing = () => undefined) {
    const { oracle, days } = await oracleFor(folder);
    const day = days.at(-1);
    try {
      for (const step of agendaFor(oracle.community, [day]).slice(0, -1)) {
        await oracle.network.advanceTo(step.at);
        await takeStep(oracle, step);
        await oracle.client.sync();
        if (step.kind === "publish") await afterPublishing(oracle, day);
      }
    } finally {
      await oracle.close();
    }
    // A checkpoint that misses a word has another state root, and the journal is replayed instead.
    const { journal } = oracle.state.paths;
    expect(await withChain({ journal, readOnly: true }, firstStateOf)).to.equal(
      oracle.client.head.number,
    );
    return oracle.client.history.day(day).books;
  }

  it("hold all that wallets' orders and auctions write, at both gates", async () => {
    const folder = await smallExample({ members: 12, days: 10 });
    edit(`${folder}/community.yaml`, (text) =>
      text.replace(/^market: .*$/m, "market: auction\ngates: [week-ahead, day-ahead]"),
    );
    const books = await clearedBooks(folder, (oracle, day) =>
      orderByHand(oracle, { day, gate: "week-ahead" }, [
        ["home-01", "offer", 500, 100_000],
        ["home-11", "bid", 500, 220_000],
      ]),
    );
    expect(books["week-ahead"].orders.filter(({ nonce }) => nonce > 0)).to.have.length(2);
    for (const gate of GATES) expect(books[gate].clearing.fills.size, gate).to.be.above(0);
  });

  it("hold what a clearing keeps between its pages", async () => {
    const folder = await smallExample({ members: 20, days: 3, slotMinutes: 5 });
    edit(`${folder}/community.yaml`, (text) =>
      text.replace(/^market: .*$/m, "market: equilibrium"),
    );
    expect((await clearedBooks(folder))["day-ahead"].clearing.pages.length).to.be.above(1);
  });
});
