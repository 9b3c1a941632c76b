import { expect } from "chai";
import { JsonRpcProvider, Wallet } from "ethers";
import { mkdirSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { audit } from "../../server/audit/audit.ts";
import { connectContracts } from "../../server/client/contracts/bindings.ts";
import { asReverted } from "../../server/client/contracts/reverts.ts";
import { httpRpc } from "../../server/network/rpc.ts";
import { ROUTES } from "../../server/http/api/routes.ts";
import { workedExample } from "../support/communities.ts";
import { scratchFolder } from "../support/scratch.ts";
import { serviceFor, walletIn } from "../support/service.ts";
import { contractsOf } from "../support/contracts.ts";

const call = (method, ...params) => ({ jsonrpc: "2.0", id: method, method, params });

describe("the service's doors", () => {
  const webFolder = scratchFolder();
  let service, api, addresses, member;
  before(async () => {
    service = await serviceFor(workedExample({ withdrawalNoticeHours: 0 }), {
      demo: true,
      webFolder,
    });
    api = service.api;
    ({ addresses } = await api.ok("community"));
    member = walletIn(service.state, "wallet/small");
  });
  after(() => service.close());

  describe("JSON-RPC", () => {
    const signed = async (wallet, fields) => {
      const nonce = Number(
        (await api.rpc(call("eth_getTransactionCount", wallet.address, "latest"))).result,
      );
      return wallet.signTransaction({
        chainId: 31337,
        gasLimit: 200_000,
        gasPrice: 0,
        type: 0,
        nonce,
        ...fields,
      });
    };
    const send = async (wallet, fields) =>
      api.rpc(call("eth_sendRawTransaction", await signed(wallet, fields)));
    const notice = (micros) =>
      contractsOf(service.live.client).ledger.requestWithdrawal.populateTransaction(micros);

    it("keeps Hardhat's controls and accounts out of reach, alone and in batches", async () => {
      const before = await api.rpc(call("eth_getBlockByNumber", "latest", false));
      const forbidden = [
        call("hardhat_setBalance", member.address, "0x1"),
        call("hardhat_impersonateAccount", member.address),
        call("hardhat_mine"),
        call("evm_mine"),
        call("evm_increaseTime", 86_400),
        call("evm_snapshot"),
        call("eth_accounts"),
        call("eth_sendTransaction", { from: member.address, to: member.address }),
        call("eth_sign", member.address, "0x00"),
        call("personal_sign", "0x00", member.address),
        call("debug_traceCall", { to: addresses.ledger }),
        call("EVM_MINE"),
      ];
      for (const each of forbidden) {
        expect((await api.rpc(each)).error.code, each.method).to.equal(-32601);
      }
      const [allowed, nested, ...rest] = await api.rpc([
        call("eth_chainId"),
        [call("evm_mine")],
        ...forbidden,
      ]);
      expect([allowed.result, nested.error.code]).to.eql(["0x7a69", -32600]);
      expect(rest.map(({ id, error }) => [id, error.code])).to.eql(
        forbidden.map(({ id }) => [id, -32601]),
      );
      expect(await api.rpc(call("eth_getBlockByNumber", "latest", false))).to.eql(before);
      expect((await api.rpc(call("eth_getBalance", member.address, "latest"))).result).to.equal(
        "0x0",
      );
    });

    it("lets an ordinary wallet deposit and withdraw", async () => {
      const provider = new JsonRpcProvider(`${service.url}/rpc`, undefined, { cacheTimeout: -1 });
      const { token, ledger } = connectContracts(addresses, member.connect(provider));
      const wallet = member.address;
      const balance = async () => Number((await api.ok("wallet", { wallet })).member.balance);
      const before = await balance();
      expect((await api.ok("demoFaucet", { body: { address: wallet } })).tokens).to.equal(
        "100.000000",
      );
      await (await token.approve(addresses.ledger, 40_000_000)).wait();
      await (await ledger.deposit(2, 40_000_000)).wait();
      await (await ledger.requestWithdrawal(15_000_000)).wait();
      await (await ledger.withdraw(wallet)).wait();
      const refused = await ledger.withdraw(wallet).catch(asReverted);
      provider.destroy();

      expect(refused.message).to.equal("no withdrawal has been requested");
      expect((await balance()) - before).to.be.closeTo(25, 1e-7);
      expect((await api.ok("wallet", { wallet })).tokens).to.equal("75.000000");
      const { items } = await api.ok("transfers", { member: 2, limit: 2 });
      expect(items.map(({ kind, amount }) => `${kind} ${amount}`)).to.eql([
        "withdrawal 15.000000",
        "deposit 40.000000",
      ]);
    });

    it("is enough for an audit", async () => {
      const report = await audit({
        rpc: httpRpc(`${service.url}/rpc`),
        address: addresses.address,
      });
      expect(report).to.include({ ok: true, days: 1 });
    });

    it("stores nothing from strangers, for other addresses, or that would fail", async () => {
      const before = await api.rpc(call("eth_blockNumber"));
      const mint = await contractsOf(service.live.client).token.mint.populateTransaction(
        member.address,
        1,
      );
      expect((await send(Wallet.createRandom(), mint)).error.message).to.include(
        "only the operator, members",
      );
      expect((await send(member, { data: "0x00" })).error.message).to.include(
        "community's contracts",
      );
      expect((await send(member, { to: member.address })).error.message).to.include(
        "community's contracts",
      );
      expect(asReverted((await send(member, await notice(10n ** 12n))).error).error).to.equal(
        "InsufficientFunds",
      );
      expect((await send(member, { ...(await notice(0)), gasLimit: 22_000 })).error).to.exist;
      expect((await api.rpc(call("eth_sendRawTransaction", "0x1234"))).error.code).to.equal(-32602);
      expect(await api.rpc(call("eth_blockNumber"))).to.eql(before);
    });

    it("answers a transaction that is sent again with its hash", async () => {
      const again = call("eth_sendRawTransaction", await signed(member, await notice(0)));
      const { result } = await api.rpc(again);
      expect(result).to.match(/^0x[\da-f]{64}$/);
      expect((await api.rpc(again)).result).to.equal(result);
    });

    it("rations a wallet's transactions", async () => {
      const other = walletIn(service.state, "wallet/large");
      const failing = call("eth_sendRawTransaction", await signed(other, await notice(10n ** 12n)));
      const answers = [];
      for (let batch = 0; batch < 3; batch++) {
        answers.push(...(await api.rpc(new Array(41).fill(failing))));
      }
      expect(answers.findIndex(({ error }) => error.code === -32005)).to.equal(120);
    });

    it("runs no code that a caller brings", async () => {
      const answer = "0x602a5f5260205ff3";
      expect((await api.rpc(call("eth_call", { data: answer }))).error.code).to.equal(-32602);
      expect(
        (await api.rpc(call("eth_call", { to: `0x${"5".padStart(40, "0")}` }))).error.code,
      ).to.equal(-32602);
      const overridden = call("eth_call", { to: member.address }, "latest", {
        [member.address]: { code: answer },
      });
      expect((await api.rpc(overridden)).result).to.equal("0x");
    });

    it("refuses an empty or a long batch", async () => {
      for (const length of [0, 51]) {
        expect((await api.rpc(new Array(length).fill(call("eth_chainId")))).error.code).to.equal(
          -32600,
        );
      }
    });

    it("answers a wallet extension, and no other site", async () => {
      const origin = "moz-extension://0a1b-2c3d";
      const { status, headers } = await fetch(`${service.url}/rpc`, {
        method: "OPTIONS",
        headers: { origin },
      });
      expect([status, headers.get("access-control-allow-origin")]).to.eql([204, origin]);
      expect((await api.rpc(call("eth_chainId"), { origin })).result).to.equal("0x7a69");
      expect(
        (await api.rpc(call("eth_chainId"), { origin: "https://other.example" })).error.code,
      ).to.equal("forbidden");
    });
  });

  describe("bad requests", () => {
    /** Sends the start of a body and never its end, so only a service that does not wait can answer. */
    const statusOfUnfinished = (path, headers, start) =>
      new Promise((done, fail) => {
        const sent = request(service.url + path, { method: "POST", headers }, ({ statusCode }) => {
          done(statusCode);
          sent.destroy();
        });
        sent.on("error", fail).write(start);
      });

    it("are refused for their size before they have arrived", async () => {
      const huge = { "content-length": 2 ** 30 };
      for (const path of ["/api/orders", "/rpc"]) {
        expect(await statusOfUnfinished(path, huge, "{")).to.equal(413);
        expect(await statusOfUnfinished(path, {}, " ".repeat(300_000))).to.equal(413);
      }
      const upload = "/api/members/1/meter-files?name=a.csv";
      const { cookie } = await api.as(walletIn(service.state, "operator"));
      expect(await statusOfUnfinished(upload, { ...huge, cookie }, "time")).to.equal(413);
      expect(await statusOfUnfinished(upload, { "content-length": 1000 }, "time")).to.equal(401);
    });

    it("are told what is wrong", async () => {
      expect(await api.refusal("day", { day: "2025-02-30" })).to.equal(
        "400 bad-request: day: expected a date such as 2025-06-30",
      );
      expect(await api.refusal("day", { day: "2030-01-01" })).to.match(/^404.*no tariff/);
      expect(await api.refusal("member", { member: 9 })).to.match(/^404.*no member 9/);
      expect(await api.refusal("members", { limit: 1001 })).to.match(/^400.*limit/);
      expect(await api.refusal("members", { limt: 5 })).to.match(/^400.*limt/);
      expect(await api.refusal("days", { from: "2025-06-03", to: "2025-06-02" })).to.match(
        /^400.*is after/,
      );
      expect(await api.refusal("wallet", { wallet: "0x12" })).to.match(/^400.*an address/);
      const raw = (path, options) =>
        fetch(service.url + path, options).then(({ status }) => status);
      const headers = { "content-type": "application/json" };
      expect(await raw("/api/orders", { method: "POST", headers, body: "{" })).to.equal(400);
      expect(await raw("/api/days/%E0%A4%A")).to.equal(400);
      expect(await raw("/api/members", { method: "DELETE" })).to.equal(405);
    });

    it("are refused when they come too often", async () => {
      const limited = await serviceFor(workedExample(), {
        demo: true,
        limits: { costlyPerMinute: 2, perTenSeconds: 20 },
      });
      try {
        const count = async (times, ...asked) => {
          const answers = await Promise.all(
            Array.from({ length: times }, () => limited.api.call(...asked)),
          );
          const refused = answers.filter(({ status }) => status === 429);
          for (const { headers } of refused) {
            expect(Number(headers.get("retry-after"))).to.be.within(0, 60);
          }
          return refused.length;
        };
        expect(await count(5, "challenge", { body: { address: member.address } })).to.equal(3);
        // However the window falls, more than two windows' worth cannot all pass.
        expect(await count(50, "health")).to.be.within(10, 49);
      } finally {
        await limited.close();
      }
    });
  });

  it("describes every route in OpenAPI, with no loose reference", async () => {
    const document = await api.ok("openapi");
    const operations = Object.values(document.paths).flatMap(Object.values);
    expect(operations.map(({ operationId }) => operationId)).to.have.members(Object.keys(ROUTES));
    const references = [...JSON.stringify(document).matchAll(/"\$ref":"([^"]+)"/g)].map(
      ([, to]) => to,
    );
    const named = Object.keys(document.components.schemas).map(
      (name) => `#/components/schemas/${name}`,
    );
    expect(named).to.include.members(references);
    expect(document.paths["/api/members"].get.parameters[1]).to.deep.include({
      name: "limit",
      required: false,
      schema: { type: "integer", minimum: 1, maximum: 1000, default: 100 },
    });
  });

  it("counts in Prometheus' text format, by route and not by what was asked", async () => {
    await api.ok("member", { member: 3 });
    const { text, headers } = await api.call("metrics");
    expect(headers.get("content-type")).to.include("version=0.0.4");
    expect(text)
      .to.match(/^commonwatt_members 3$/m)
      .and.match(/^commonwatt_settled_days 1$/m);
    expect(text)
      .to.include('route="/api/members/:member",status="200"')
      .and.not.include("/members/3");
  });

  it("says how to build the app, and serves it under a strict policy once it is built", async () => {
    expect(await (await fetch(service.url)).text()).to.include("npm run build");
    mkdirSync(join(webFolder, "assets"));
    writeFileSync(join(webFolder, "index.html"), "the app");
    writeFileSync(join(webFolder, "assets", "a.js"), "");
    const page = await fetch(service.url);
    expect(await page.text()).to.equal("the app");
    const policy = page.headers.get("content-security-policy");
    expect(policy).to.include("default-src 'none';script-src 'self';").and.not.include("unsafe");
    const asset = await fetch(`${service.url}/assets/a.js`);
    expect(asset.headers.get("cache-control")).to.include("immutable");
  });
});
