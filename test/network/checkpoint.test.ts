import { expect } from "chai";
import { id } from "ethers";
import fc from "fast-check";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readCheckpoint, writeCheckpoint } from "../../server/network/embedded/checkpoint.ts";
import { openEmbeddedChain } from "../../server/network/embedded/embedded-chain.ts";
import { toQuantity } from "../../server/network/rpc.ts";
import { PACKAGE_ROOT } from "../../server/package-root.ts";
import {
  ask,
  filesIn,
  firstStateOf,
  historyOf,
  NOTEPAD,
  read,
  releasedJournal,
  replayed,
  withChain,
  write,
} from "../support/embedded.ts";

describe("a checkpoint of the released journal", () => {
  let plain, restored;

  before(async () => {
    const { journal } = releasedJournal();
    await withChain({ journal, checkpointEvery: 8 });
    plain = await openEmbeddedChain({ journal, readOnly: true, trustCheckpoint: false });
    restored = await openEmbeddedChain({ journal, readOnly: true });
  });
  after(() => Promise.all([plain.close(), restored.close()]));

  const expectSame = async (...call) =>
    expect(await ask(restored, ...call)).to.eql(await ask(plain, ...call), JSON.stringify(call));

  it("is used, unless it is not to be trusted", async () => {
    expect([await firstStateOf(restored), await firstStateOf(plain)]).to.eql([70, 0]);
    expect(await restored.now()).to.equal(await plain.now());
  });

  it("gives the blocks, transactions, receipts and logs that Hardhat gives", async () => {
    expect(await historyOf(restored)).to.eql(await historyOf(plain));
    const { hash, transactions } = await ask(plain, "eth_getBlockByNumber", "latest", false);
    await expectSame("eth_getBlockByNumber", "0x47", false);
    await expectSame("eth_getBlockByHash", transactions[0], false);
    await expectSame("eth_getTransactionReceipt", hash);
    await expectSame("eth_getTransactionByHash", id("unknown"));
    await expectSame("eth_getLogs", { blockHash: hash });
    const feesOn = async (chain) => {
      const fees = await ask(chain, "eth_feeHistory", "0x14", "0x28", [25, 75]);
      return { ...fees, gasUsedRatio: fees.gasUsedRatio.map((ratio) => ratio.toFixed(12)) };
    };
    expect(await feesOn(restored)).to.eql(await feesOn(plain));
  });

  it("filters logs as Hardhat does", async () => {
    const logs = await ask(plain, "eth_getLogs", { fromBlock: "0x0" });
    const someOf = (values) => {
      const one = fc.constantFrom(...values.filter(Boolean));
      return fc.oneof(fc.constant(null), one, fc.array(one, { maxLength: 3 }));
    };
    const topics = [0, 1, 2].map((place) => someOf(logs.map((log) => log.topics[place])));
    const filters = fc.record({
      fromBlock: fc.nat(40).map(toQuantity),
      toBlock: fc.integer({ min: 40, max: 80 }).map(toQuantity),
      address: someOf(logs.map((log) => log.address)),
      topics: fc.tuple(fc.nat(3), ...topics).map(([length, ...all]) => all.slice(0, length)),
    });
    for (const filter of fc.sample(filters, { seed: 1, numRuns: 150 })) {
      await expectSame("eth_getLogs", filter);
    }
  });

  it("refuses a malformed request", async () => {
    for (const call of [
      ["eth_getLogs", { address: "0x12" }],
      ["eth_getBlockByNumber", "x"],
    ]) {
      expect(await ask(restored, ...call).catch(({ code }) => code)).to.equal(-32602);
    }
  });
});

describe("a chain with checkpoints", () => {
  it("reads what a footprint names, and sees through one that leaves a word out", async () => {
    const reopened = async (slots) => {
      const { journal } = filesIn();
      const footprint = async (readWord) => void (await Promise.all(slots.map(readWord)));
      await withChain({ journal }, async (chain) => {
        for (const pairs of [[], [[1, 7]], [[2, 8]]]) await write(chain, pairs);
        await write(
          chain,
          [
            [1, 0],
            [2, 5],
            [3, 6],
          ],
          footprint,
        );
        await write(chain, [[2, 9]]);
      });
      return withChain({ journal, readOnly: true }, async (chain) => ({
        from: await firstStateOf(chain),
        words: await Promise.all([1, 2, 3].map((slot) => read(chain, slot))),
      }));
    };
    expect(await reopened([1n, 2n, 3n])).to.eql({ from: 5, words: [0, 9, 6] });
    expect(await reopened([1n, 2n])).to.eql({ from: 0, words: [0, 9, 6] });
  });

  it("goes on from each as if it had never stopped", async () => {
    const { journal } = filesIn();
    const clock = () => 1_800_000_000;
    const many = Array.from({ length: 650 }, (_, slot) => [slot + 10, slot + 1]);
    const sessions = [[[]], [many, [[1, 7]]], [[[1, 0]], [[2, 9]]], Array(17).fill([[3, 4]])];
    let seen;
    let blocks = 0;
    for (const writes of sessions) {
      await withChain({ journal, clock, checkpointEvery: 2 }, async (chain) => {
        expect(await firstStateOf(chain)).to.equal(blocks);
        for (const pairs of writes) await write(chain, pairs);
        await chain.advanceTo((await chain.now()) + 60);
        blocks += writes.length + 1;
        seen = await historyOf(chain);
      });
    }
    expect(seen).to.eql(await replayed(journal, historyOf));
    await withChain({ journal, readOnly: true }, async (chain) => {
      expect(await firstStateOf(chain)).to.equal(blocks);
      const values = await Promise.all([1, 2, 3, 659].map((slot) => read(chain, slot)));
      expect(values).to.eql([0, 9, 4, 650]);
    });
  });

  it("lets old state go while it runs, but not that of a recent head", async () => {
    await withChain({ ...filesIn(), checkpointEvery: 1 }, async (chain) => {
      for (let block = 1; block <= 16; block++) await write(chain, [[0, block]]);
      expect(await firstStateOf(chain)).to.equal(8);
      const { hash: blockHash } = await ask(chain, "eth_getBlockByNumber", "0xf", false);
      const blocks = ["0x8", { blockHash }, "0x10"];
      expect(await Promise.all(blocks.map((block) => read(chain, 0, block)))).to.eql([8, 15, 16]);
      expect(await ask(chain, "eth_call", { to: NOTEPAD }, "0x10")).to.equal("0x");
    });
  });

  it("keeps a reader at its block beside a writer, also when it finds damage", async () => {
    const { journal, archive } = filesIn();
    await withChain({ journal, checkpointEvery: 2 }, async (writer) => {
      for (let block = 1; block <= 3; block++) await write(writer, [[0, block]]);
      const before = await historyOf(writer);
      await withChain({ journal, readOnly: true }, async (reader) => {
        expect(await firstStateOf(reader)).to.equal(2);
        await write(writer, [[0, 4]]);
        writeFileSync(archive, readFileSync(archive).fill(0));
        expect(await historyOf(reader)).to.eql(before);
      });
      await write(writer, [[0, 5]]);
      expect(await historyOf(writer)).to.eql(await replayed(journal, historyOf));
    });
    expect(await withChain({ journal }, firstStateOf)).to.equal(5);
  });

  it("passes over a checkpoint whose state is not that of its block", async () => {
    const { journal, checkpoint } = filesIn();
    await withChain({ journal }, (chain) => write(chain).then(() => write(chain, [[0, 1]])));
    const stored = readCheckpoint(checkpoint);
    stored.accounts[NOTEPAD.toLowerCase()].storage = {};
    writeCheckpoint(checkpoint, stored);
    expect(await withChain({ journal }, (chain) => read(chain, 0))).to.equal(1);
  });

  it("writes nothing as a reader, and works where it can write no cache", async () => {
    const { folder, journal, checkpoint } = filesIn();
    writeFileSync(join(folder, "cache"), "");
    await withChain({ journal, checkpointEvery: 1 }, (chain) => write(chain));
    const other = filesIn();
    writeFileSync(other.journal, readFileSync(journal));
    expect(
      await withChain({ ...other, readOnly: true }, (chain) => ask(chain, "eth_blockNumber")),
    ).to.equal("0x1");
    expect([existsSync(checkpoint), readdirSync(other.folder)]).to.eql([false, ["chain.journal"]]);
  });

  it("holds no contract that reads old blocks' hashes, which a checkpoint cannot restore", () => {
    const folder = join(PACKAGE_ROOT, "contracts");
    const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".sol"));
    expect(names).not.to.eql([]);
    for (const name of names) {
      expect(readFileSync(join(folder, name), "utf8"), name).not.to.match(/blockhash\s*\(/i);
    }
  });
});
