import { expect } from "chai";
import { readLogs } from "../../server/network/logs.ts";

/** Reads a million blocks, of which the first 2,000 have a log each, from a provider with caps. */
async function readUnder({ maxBlocks = Infinity, maxLogs = Infinity }) {
  let requests = 0;
  const request = async ({ method, params: [{ fromBlock, toBlock }] }) => {
    if (method === "eth_getBlockByNumber") return { transactions: [] };
    requests += 1;
    const [from, to] = [Number(fromBlock), Number(toBlock)];
    const length = Math.max(0, Math.min(to + 1, 2000) - from);
    if (to - from >= maxBlocks || length > maxLogs) throw new Error("too much");
    return Array.from({ length }, (_, index) => ({ blockNumber: from + index, logIndex: 0 }));
  };
  const blocks = [];
  for await (const logs of readLogs({ request }, [], { from: 0, to: 999_999 })) {
    blocks.push(...logs.map(({ blockNumber }) => blockNumber));
  }
  expect(blocks).to.eql(Array.from({ length: 2000 }, (_, index) => index));
  return requests;
}

describe("reading logs", () => {
  it("needs at most about twice the requests that a cap on blocks forces", async () => {
    for (const maxBlocks of [100, 2000, 10_000]) {
      expect(await readUnder({ maxBlocks })).to.be.below(2e6 / maxBlocks + 20);
    }
  });

  it("widens its requests again after a busy stretch that hit a cap on results", async () => {
    expect(await readUnder({ maxLogs: 100 })).to.be.below(100);
  });
});
