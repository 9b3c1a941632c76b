import { expect } from "chai";
import { once } from "node:events";
import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { startHardhat } from "../../server/network/embedded/hardhat.ts";
import { localFaucetKey } from "../../server/network/keys/keyring.ts";
import { wallClock } from "../../server/network/network.ts";
import { toQuantity } from "../../server/network/rpc.ts";
import { historyPath } from "../../server/state/history-file.ts";
import { balancesOf, workedExample } from "../support/communities.ts";
import { scratchFolder } from "../support/scratch.ts";
import { serviceFor, signedOrder, walletIn, WORKED_BILLS } from "../support/service.ts";

const MAX_BLOCKS = 8;

/** A provider that gives the logs of only a few blocks at a time, and can be made to fail. */
async function startProvider() {
  const hardhat = await startHardhat();
  const control = (method, ...params) => hardhat.rpc.request({ method, params });
  await control(
    "hardhat_setBalance",
    localFaucetKey({ isLocal: true }).address,
    toQuantity(10n ** 22n),
  );
  await control("evm_mine", wallClock());
  const server = createServer(async (request, response) => {
    const { id, method, params } = await json(request);
    if (provider.isDown) return response.writeHead(502).end();
    const reply = (fields) => response.end(JSON.stringify({ id, ...fields }));
    if (method === "eth_getLogs") {
      const { fromBlock, toBlock, address } = params[0];
      if (toBlock - fromBlock >= MAX_BLOCKS) {
        return reply({ error: { code: -32005, message: "range too wide" } });
      }
      if (address.length > 1) provider.blocksRead += toBlock - fromBlock + 1;
    }
    await control(method, ...params).then(
      (result) => reply({ result }),
      ({ code = -32000, message, data }) => reply({ error: { code, message, data } }),
    );
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const provider = {
    url: `http://127.0.0.1:${server.address().port}/secret-access-key`,
    blocksRead: 0,
    isDown: false,
    control,
    close: () => hardhat.close().then(() => server.close().closeAllConnections()),
  };
  return provider;
}

describe("the service on another network", () => {
  const DAY = "2025-06-02";
  const state = scratchFolder();
  const index = historyPath(state);
  let provider, folder, service, expected;
  const restart = async (meanwhile = () => undefined) => {
    await service?.close();
    await meanwhile();
    provider.blocksRead = 0;
    service = await serviceFor(folder, { state, rpc: provider.url, attempts: 1 });
  };
  const everything = async () => {
    const { api } = service;
    return [
      await api.all("members"),
      await api.ok("day", { day: DAY }),
      await api.all("dayBills", { day: DAY }),
    ];
  };
  const place = async (nonce, wh) => {
    const { addresses, openBooks } = await service.api.ok("community");
    const { day, gate } = openBooks.at(-1);
    const legs = [{ slot: 3, side: "bid", wh, limitMicros: 200_000 }];
    return {
      body: signedOrder(walletIn(state, "wallet/small"), addresses, {
        member: 2,
        nonce,
        day,
        gate,
        legs,
      }),
    };
  };
  const ordered = async () =>
    (await service.api.all("orders", { member: 2 })).map(({ legs }) => legs[0].wh);
  before(async () => {
    provider = await startProvider();
    folder = workedExample({ market: "nearest", gates: ["day-ahead", "week-ahead"] });
    await restart();
    expected = await everything();
  });
  after(async () => {
    await service.close();
    await provider.close();
  });

  it("settles past days, and does not pass the endpoint on", async () => {
    expect(expected[2].map(({ bill }) => bill)).to.eql(WORKED_BILLS);
    expect((await service.api.ok("community")).rpcPath).to.equal(null);
    expect((await service.api.rpc({ method: "eth_chainId" })).error.code).to.equal("not-found");
  });

  it("starts from its index without reading old logs again", async () => {
    await restart();
    expect(provider.blocksRead).to.equal(0);
    expect(await everything()).to.eql(expected);
  });

  for (const [what, harm] of Object.entries({
    deleted: () => rmSync(index),
    damaged: () => writeFileSync(index, readFileSync(index).fill(0, 300)),
    "another community's": async () => {
      const other = await serviceFor(workedExample(), { demo: true });
      await other.close();
      copyFileSync(historyPath(other.state), index);
    },
  })) {
    it(`builds an index again that is ${what}, within the provider's limit on logs`, async () => {
      await restart(harm);
      expect(provider.blocksRead).to.be.above(2 * MAX_BLOCKS);
      expect(await everything()).to.eql(expected);
      await restart();
      expect(provider.blocksRead).to.equal(0);
    });
  }

  it("forgets what a reorganisation undoes, whether it is running then or not", async () => {
    for (const whileDown of [false, true]) {
      const snapshot = await provider.control("evm_snapshot");
      await service.api.ok("placeOrder", await place(1, 111));
      await service.pass();
      expect(await ordered()).to.eql([111]);
      const reorganise = () =>
        provider
          .control("evm_revert", snapshot)
          .then(() => provider.control("hardhat_mine", "0x3"));
      await (whileDown ? restart(reorganise) : reorganise().then(service.pass));
      expect(await ordered()).to.eql([]);
    }
    await service.api.ok("placeOrder", await place(1, 222));
    await restart();
    expect([await ordered(), provider.blocksRead]).to.eql([[222], 0]);
  });

  it("settles again a correction that a reorganisation undoes", async () => {
    const snapshot = await provider.control("evm_snapshot");
    const operator = await service.api.as(walletIn(state, "operator"));
    const body = readFileSync(join(folder, "small.csv"));
    await operator.ok("uploadMeterFile", { member: 3, name: "late.csv", body });
    await service.pass();
    await provider.control("evm_revert", snapshot);
    await service.pass();
    const { items } = await operator.ok("bills", { member: 3 });
    expect(items.map(({ bill }) => bill)).to.eql(["0.200000"]);
    expect((await balancesOf(service.live.oracle))[2]).to.equal(9_999_800_000n);
  });

  it("keeps answering while the endpoint is down, says so, and recovers", async () => {
    const { api } = service;
    const [order, before] = [await place(2, 333), await everything()];
    provider.isDown = true;
    await service.pass();
    expect(await api.ok("health")).to.deep.include({
      status: "degraded",
      failing: ["reach the chain"],
    });
    expect(await everything()).to.eql(before);
    expect(await api.refusal("placeOrder", order)).to.match(/^503/);
    const overview = await (await api.as(walletIn(state, "operator"))).ok("overview");
    expect(overview.problems[0].message).to.include("HTTP status 502");
    expect(JSON.stringify([overview, service.logged])).not.to.include("secret-access-key");

    provider.isDown = false;
    await service.pass();
    await api.ok("placeOrder", order);
    expect([(await api.ok("health")).failing, await ordered()]).to.eql([[], [222, 333]]);
  });
});
