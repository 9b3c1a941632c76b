// What the providers of real networks do. Each ends in the right bills and a passed audit, or in exit
// status 3 with its cause.
import { expect } from "chai";
import { CommunityClient } from "../../server/client/client.ts";
import { formatMoney } from "../../server/core/units.ts";
import { httpRpc } from "../../server/network/rpc.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { HistoryFile } from "../../server/state/history-file.ts";
import { commonwatt } from "../support/cli.ts";
import { auditOf, balancesOf, oracleFor, workedExample } from "../support/communities.ts";
import { contractsOf } from "../support/contracts.ts";
import { earlyReceipts, refusal, startProvider } from "../support/providers.ts";
import { scratchFolder } from "../support/scratch.ts";
import { serviceFor, WORKED_BILLS } from "../support/service.ts";

const LOGS = "eth_getLogs";
const SEND = "eth_sendRawTransaction";
const TEST_MONEY = 10_000_000_000n;
const isRange = (method, [filter]) => method === LOGS && !filter.blockHash;

async function expectRightBills(oracle, days) {
  expect(await runDays(oracle, days)).to.eql(days);
  const balances = await balancesOf(oracle);
  expect(balances.map((balance) => formatMoney(TEST_MONEY - balance))).to.eql(WORKED_BILLS);
  expect(await auditOf(oracle)).to.deep.include({ faults: [], days: 1 });
}

describe("a provider", () => {
  let provider;
  before(async () => (provider = await startProvider()));
  afterEach(() => (provider.behave = undefined));
  after(() => provider.stop());

  async function expectRightRun(behave) {
    provider.behave = behave;
    const { oracle, days } = await oracleFor(workedExample(), { rpc: provider.url });
    await expectRightBills(oracle, days).finally(oracle.close);
    expect(oracle.client.reorganisations).to.equal(0);
  }

  it("may give a receipt before `latest` has its block", async () => {
    await expectRightRun(await earlyReceipts(provider));
  });

  it("may send every third request to a node that is a block behind", async () => {
    let count = 0;
    await expectRightRun(async (method, params) => {
      if (++count % 3 === 0) return provider.askAt((await provider.height()) - 1, method, params);
    });
  });

  it("may refuse any kind of request at first, by a rate limit or while it indexes", async () => {
    const seen = new Map();
    await expectRightRun((method) => {
      const count = seen.set(method, (seen.get(method) ?? 0) + 1).get(method);
      if (count === 1) return refusal(-32005, "limit exceeded");
      if (count === 2) return refusal(-32007, "100/second request limit reached");
      if (count === 3 && method === "eth_getTransactionReceipt") {
        return refusal(-32000, "transaction indexing is in progress");
      }
    });
    expect(seen.get(SEND)).to.be.above(2);
  });

  describe("of a running community", () => {
    const folder = workedExample();
    const state = scratchFolder();
    let oracle, days, address, deposited;
    before(async () => {
      ({ oracle, days } = await oracleFor(folder, { rpc: provider.url, state }));
      await expectRightBills(oracle, days).finally(oracle.close);
      address = oracle.client.deployment.address;
      deposited = contractsOf(oracle.client).ledger.interface.getEvent("Deposited").topicHash;
    });

    /** Puts 100 into member 1's account, in the chain's last block. Gives their balance. */
    async function deposit() {
      const { calls, deployment } = oracle.client;
      const mint = contractsOf(oracle.client).token.interface.encodeFunctionData("mint", [
        oracle.operator.address,
        100_000_000n,
      ]);
      await oracle.operator.send({ to: deployment.token, data: mint });
      await oracle.operator.send(calls.approve(100_000_000n));
      await oracle.operator.send(calls.deposit(1, 100_000_000n));
      return (await contractsOf(oracle.client).ledger.accounts(1)).balance;
    }

    const lagging = async (method, params) =>
      isRange(method, params)
        ? provider.askAt((await provider.height()) - 1, method, params)
        : undefined;
    const withoutLogs = (isLost) => async (method, params) => {
      if (method !== LOGS) return undefined;
      return { result: (await provider.ask(method, params)).result.filter((log) => !isLost(log)) };
    };

    async function expectAudits() {
      const period = { from: days[0], to: days[0] };
      for (const scope of [{}, { period }]) {
        expect(await auditOf(oracle, scope)).to.deep.include({ faults: [], days: 1 });
      }
    }

    async function expectNoVerdict(cause) {
      const args = ["audit", "--rpc", provider.url, "--address", address];
      const { status, stderr } = await commonwatt(args);
      expect(stderr).to.match(cause);
      expect(status).to.equal(3);
    }

    it("may answer a range of logs only up to the block before the last", async () => {
      const client = await CommunityClient.open(httpRpc(provider.url), address);
      provider.behave = lagging;
      const balance = await deposit();
      expect((await client.sync()).member(1).balanceMicros).to.equal(balance);
      expect(client.reorganisations).to.equal(0);
      await expectAudits();
    });

    it("may refuse a range that goes beyond its head, until it has caught up", async () => {
      let refused = 0;
      provider.behave = (method) =>
        method === LOGS && refused++ < 2
          ? refusal(-32602, "block range extends beyond current head block")
          : undefined;
      await expectAudits();
    });

    it("cannot make the service miss a deposit, or seem healthy while it hides one", async () => {
      const service = await serviceFor(folder, { state, rpc: provider.url });
      try {
        const balance = await deposit();
        provider.behave = withoutLogs(({ topics }) => topics[0] === deposited);
        await service.pass();
        expect(JSON.parse((await service.api.call("health")).text).failing).not.to.be.empty;
        expect(service.logged.join()).to.include("leaves out some of the community's events");
        provider.behave = lagging;
        await service.pass();
        expect((await service.api.ok("member", { member: 1 })).balance).to.equal(
          formatMoney(balance),
        );
      } finally {
        await service.close();
      }
    });

    it("heals a checkpoint that has missed a deposit", async () => {
      const balance = await deposit();
      const cacheFolder = scratchFolder();
      const opened = async (change = () => undefined) => {
        const cache = new HistoryFile(cacheFolder, { warn: expect.fail });
        const client = await CommunityClient.open(httpRpc(provider.url), address, cache);
        const { balanceMicros } = client.history.member(1);
        change(client, cache);
        cache.close();
        return balanceMicros;
      };
      await opened();
      await opened((_, cache) => {
        const checkpoint = cache.load();
        checkpoint.fields.members.get(1).balanceMicros -= 100_000_000n;
        cache.save(checkpoint);
      });
      const stored = () => {
        const cache = new HistoryFile(cacheFolder, "read-only");
        return [cache.load().fields.members.get(1).balanceMicros, cache.close()][0];
      };
      expect(stored()).to.equal(balance - 100_000_000n);
      expect(await opened()).to.equal(balance);
      expect(stored()).to.equal(balance);
    });

    it("may have forgotten transactions by their hash", async () => {
      provider.behave = (method) =>
        method === "eth_getTransactionByHash" ? { result: null } : undefined;
      await expectAudits();
    });

    it("may time out on a wide range of logs", async () => {
      let timeouts = 0;
      provider.behave = (method, params) => {
        if (!isRange(method, params) || params[0].toBlock - params[0].fromBlock < 4) {
          return undefined;
        }
        timeouts += 1;
        return { status: 504 };
      };
      await expectAudits();
      expect(timeouts).to.be.above(0);
    });

    it("is left alone for as long as its Retry-After asks", async () => {
      let [until, count, early] = [0, 0, 0];
      provider.behave = () => {
        if (++count === 1) until = performance.now() + 1000;
        else if (performance.now() < until) early += 1;
        else return undefined;
        return { status: 429, headers: { "retry-after": "1" } };
      };
      await expectAudits();
      expect(early).to.equal(0);
    });

    const lacks = {
      "old blocks and their transactions": [
        (method, [, full]) =>
          method === "eth_getTransactionByHash" || full === true ? { result: null } : undefined,
        /neither by its hash nor in block \d+/,
      ],
      "old logs": [withoutLogs(() => true), /does not have the logs of block \d+/],
      "a deposit's log": [
        withoutLogs(({ topics }) => topics[0] === deposited),
        /leaves out some of the community's events: by the ledger the money held is/,
      ],
      "any quota": [
        (method) =>
          method === "eth_call"
            ? { ...refusal(-32005, "daily limit"), headers: { "retry-after": "3600" } }
            : undefined,
        /limits the rate of requests \(daily limit\)\. It asks to wait 3600 s/,
      ],
    };
    for (const [what, [behave, cause]] of Object.entries(lacks)) {
      it(`that lacks ${what} gets exit status 3 from the audit`, () => {
        provider.behave = behave;
        return expectNoVerdict(cause);
      });
    }
  });
});

describe("a chain with free gas", () => {
  let provider;
  before(async () => {
    provider = await startProvider(
      "--gas-price",
      "0",
      "--base-fee",
      "0",
      "--disable-min-priority-fee",
    );
  });
  after(() => provider.stop());

  it("takes transactions from keys without coin, also when a block is late", async () => {
    const { oracle, days } = await oracleFor(workedExample(), {
      rpc: provider.url,
      patienceMs: 200,
    });
    for (const { address } of [oracle.operator, oracle.relayer]) {
      await provider.control("anvil_setBalance", address, "0x0");
    }
    await provider.control("evm_setAutomine", false);
    const offers = [];
    provider.behave = async (method, [raw]) => {
      if (method !== SEND || offers.push(raw) !== 3) return;
      await provider.control("evm_mine");
      await provider.control("evm_setAutomine", true);
    };
    await expectRightBills(oracle, days).finally(oracle.close);
    expect(offers[1]).to.equal(offers[0]);
  });
});
