import { expect } from "chai";
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { checkpointOf, historyAt } from "../../server/client/checkpoint.ts";
import { CommunityClient } from "../../server/client/client.ts";
import { seededRandom } from "../../server/mechanisms/random.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { HistoryFile, historyPath } from "../../server/state/history-file.ts";
import { oracleFor, smallExample, workedExample } from "../support/communities.ts";
import { scratchFolder } from "../support/scratch.ts";

const NO_WARNING = { warn: (message) => expect.fail(message) };

const contentOf = ({ days, ...fields }) => ({
  ...fields,
  summaries: days.summaries(),
  records: [...days.values()],
});

async function collectGarbage() {
  setFlagsFromString("--expose-gc");
  // The first round frees only the deserialisers, which hold what they read.
  for (let round = 0; round < 3; round++) {
    await setImmediate();
    runInNewContext("gc")();
  }
}

describe("the history's checkpoint", () => {
  let oracle, days, address, truth, whole, early;

  function folderWith(bytes) {
    const folder = scratchFolder();
    mkdirSync(dirname(historyPath(folder)));
    writeFileSync(historyPath(folder), bytes);
    return folder;
  }

  /** A client, and the first block of which it read logs. The chain ends at `tip.block`. */
  async function open(folder, access = NO_WARNING, tip = { block: "latest" }) {
    const cache = new HistoryFile(folder, access);
    const opened = { cache, readFrom: Infinity };
    const request = ({ method, params }) => {
      if (method === "eth_getLogs" && params[0].address.length > 1) {
        opened.readFrom = Math.min(opened.readFrom, Number(params[0].fromBlock));
      }
      const isTip = method === "eth_getBlockByNumber" && params[0] === "latest";
      return oracle.network.rpc.request({ method, params: isTip ? [tip.block, false] : params });
    };
    return Object.assign(opened, {
      client: await CommunityClient.open({ request }, address, cache),
    });
  }

  async function expectRebuilt(folder) {
    const { client, readFrom } = await open(folder);
    expect(readFrom).to.equal(client.deployment.foundedAt.block);
    expect(contentOf(client.history)).to.eql(truth);
    expect((await open(folder)).readFrom).to.equal(Infinity);
  }

  before(async () => {
    // More days than stay in memory.
    ({ oracle, days } = await oracleFor(await smallExample({ days: 12, market: "nearest" })));
    await runDays(oracle, days.slice(0, 10));
    early = oracle.client.head.number;
    await runDays(oracle, days);
    address = oracle.client.deployment.address;
    truth = contentOf((await CommunityClient.open(oracle.network.rpc, address)).history);
    expect(truth.summaries.filter(({ books }) => books["day-ahead"].trades > 0)).not.to.be.empty;
    const folder = scratchFolder();
    await open(folder);
    whole = readFileSync(historyPath(folder));
  });
  after(() => oracle.close());

  it("gives what the logs give, without reading them", async () => {
    const { client, readFrom } = await open(folderWith(whole));
    expect(readFrom).to.equal(Infinity);
    expect(contentOf(client.history)).to.eql(truth);
    expect(contentOf(await oracle.client.sync())).to.eql(truth);
  });

  it("is refused whichever byte is altered, and wherever it is cut", () => {
    const random = seededRandom(12);
    const loads = (bytes) => {
      writeFileSync(historyPath(folder), bytes);
      const cache = new HistoryFile(folder, "read-only");
      return [cache.load() !== undefined, cache.close()][0];
    };
    const folder = folderWith(whole);
    expect(loads(whole)).to.equal(true);
    const some = Array.from({ length: 200 }, () => random.int(256, whole.length - 1));
    for (const at of [...Array(256).keys(), ...some, whole.length - 1]) {
      expect(loads(whole.with(at, whole[at] ^ (1 << random.int(0, 7)))), `${at}`).to.equal(false);
      expect(loads(whole.subarray(0, at)), `cut at ${at}`).to.equal(false);
    }
  });

  it("is built again if it is empty, cut short, or altered in an old day", async () => {
    for (const bytes of ["", whole.subarray(0, -1), whole.with(300, whole[300] ^ 1)]) {
      await expectRebuilt(folderWith(bytes));
    }
  });

  it("is built again if it is another community's, or another chain's", async () => {
    const other = (await oracleFor(workedExample())).oracle;
    await other.close();
    await expectRebuilt(folderWith(readFileSync(historyPath(other.state.paths.folder))));

    const folder = folderWith(whole);
    const { cache, client } = await open(folder);
    const head = { ...client.head, hash: `0x${"11".repeat(32)}` };
    cache.save(checkpointOf(address, head, historyAt(undefined, cache)));
    await expectRebuilt(folder);
  });

  it("gives no wrong day when it is damaged while in use, and mends at the next sync", async () => {
    const folder = folderWith(whole);
    const { client } = await open(folder);
    writeFileSync(historyPath(folder), whole.with(300, whole[300] ^ 1));
    expect(() => client.history.day(days[0])).to.throw("changed while it was in use");
    expect(contentOf(await client.sync())).to.eql(truth);
    expect((await open(folder)).readFrom).to.equal(Infinity);
  });

  it("can be deleted while in use, and leaves a reader beside the writer undisturbed", async () => {
    const [folder, tip] = [scratchFolder(), { block: `0x${early.toString(16)}` }];
    const writer = await open(folder, NO_WARNING, tip);
    const before = contentOf(writer.client.history);
    const reader = await open(folder, "read-only", tip);
    rmSync(dirname(historyPath(folder)), { recursive: true });
    tip.block = "latest";
    await writer.client.sync();
    writer.client.checkpoint();
    expect(contentOf(reader.client.history).records).to.eql(before.records.slice(0, 10));

    const saved = readFileSync(historyPath(folder));
    expect(contentOf(await reader.client.sync())).to.eql(truth);
    reader.client.checkpoint();
    expect([reader.readFrom, readFileSync(historyPath(folder))]).to.eql([early + 1, saved]);
    expect((await open(folder)).readFrom).to.equal(Infinity);
  });

  it("frees old days, and goes on updating those that a caller holds", async () => {
    const { history } = (await open(folderWith(whole))).client;
    const unheld = new WeakRef(history.day(days[0]));
    const { orders } = history.book({ day: days[1], gate: "week-ahead" });
    for (const day of days.slice(2)) history.day(day);
    await collectGarbage();
    expect(unheld.deref()).to.equal(undefined);

    const book = { day: days[1], gate: "week-ahead" };
    const origin = { block: 999, transaction: "0x" };
    history.apply({
      name: "OrderPlaced",
      ...book,
      order: 0,
      member: 1,
      nonce: 1,
      legs: [],
      origin,
    });
    expect(orders).to.have.length(1);
    expect(history.days.summary(days[1])).to.deep.include({ latest: origin });
  });

  it("does not grow with the number of saves", async () => {
    const folder = folderWith(whole);
    const { cache, client } = await open(folder);
    for (let count = 0; count < 50; count++) {
      cache.save(checkpointOf(address, client.head, client.history));
      expect(statSync(historyPath(folder)).size).to.be.below(3 * whole.length);
    }
    expect(contentOf((await open(folder)).client.history)).to.eql(truth);
  });

  it("is done without, with one warning, where it cannot be written", async () => {
    const [folder, warnings] = [scratchFolder(), []];
    writeFileSync(join(folder, "cache"), "in the way");
    const { client } = await open(folder, { warn: (message) => warnings.push(message) });
    expect(contentOf(client.history)).to.eql(truth);
    expect(warnings).to.have.length(1);
  });

  it("takes the place of index.journal, which only a writer deletes", () => {
    const index = join(scratchFolder(), "index.journal");
    writeFileSync(index, "");
    new HistoryFile(dirname(index), "read-only").close();
    expect(existsSync(index)).to.equal(true);
    new HistoryFile(dirname(index), NO_WARNING).close();
    expect(existsSync(index)).to.equal(false);
  });
});
