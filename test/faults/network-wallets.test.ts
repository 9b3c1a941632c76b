// The app's own code for wallets, on Anvil, whose unlocked accounts stand in for a wallet's.
import { expect } from "chai";
import { toQuantity } from "ethers";
import { readFileSync } from "node:fs";
import { httpRpc } from "../../server/network/rpc.ts";
import { speak, t } from "../../web/text/language.ts";
import { joinNetwork } from "../../web/wallet/network.ts";
import { oracleFor, workedExample } from "../support/communities.ts";
import { contractsOf } from "../support/contracts.ts";
import { earlyReceipts, startProvider } from "../support/providers.ts";

const SEND = "eth_sendTransaction";
const HUNDRED = 100_000_000n;
const failureOf = (promise) =>
  promise.then(
    () => expect.fail("it succeeded"),
    (error) => error,
  );

describe("the app's wallet", () => {
  let Actions, Entry, provider, oracle, wallet;
  const actions = (address = oracle.client.deployment.address) => {
    const connection = { wallet: { provider: httpRpc(provider.url) }, address: wallet };
    return Actions.through(connection, address, () => undefined);
  };
  const notice = async () => (await oracle.client.sync()).member(1).withdrawal?.micros;

  before(async () => {
    // The app's channel between tabs would keep this process alive.
    const { BroadcastChannel } = globalThis;
    globalThis.BroadcastChannel = EventTarget;
    ({ Actions } = await import("../../web/wallet/actions.ts"));
    ({ Entry } = await import("../../web/wallet/entry.ts"));
    globalThis.BroadcastChannel = BroadcastChannel;
    speak("de", JSON.parse(readFileSync(new URL("../../messages/de.json", import.meta.url))));
    provider = await startProvider("--auto-impersonate");
    ({ oracle } = await oracleFor(workedExample(), { rpc: provider.url }));
    wallet = oracle.client.history.member(1).wallet;
    await provider.control("anvil_setBalance", wallet, toQuantity(10n ** 20n));
  });
  afterEach(() => (provider.behave = undefined));
  after(() => oracle.close().finally(provider.stop));

  /** The owner replaces the transaction once the app has, or has not, been shown the first. */
  function replacing(change, isShown) {
    let first;
    const replace = async () => {
      provider.behave = undefined;
      await provider.control("anvil_dropTransaction", first.hash);
      await provider.control("evm_setAutomine", true);
      await provider.control(SEND, { ...first.call, ...change, gasPrice: toQuantity(10n ** 11n) });
    };
    return async (method, params) => {
      if (method === SEND) {
        await provider.control("evm_setAutomine", false);
        first = { call: params[0], hash: await provider.control(SEND, params[0]) };
        if (!isShown) await replace();
        return { result: first.hash };
      }
      if (method === "eth_getTransactionByHash") {
        return provider.ask(method, params).finally(replace);
      }
    };
  }

  for (const isShown of [true, false]) {
    const known = isShown ? "that the endpoint has shown" : "that the endpoint never showed";
    const micros = isShown ? HUNDRED : 2n * HUNDRED;

    it(`follows a sped-up transaction ${known}`, async () => {
      provider.behave = replacing({}, isShown);
      await (await actions()).requestWithdrawal(micros);
      expect(await notice()).to.equal(micros);
    });

    it(`tells of a cancelled transaction ${known}`, async () => {
      provider.behave = replacing({ to: wallet, data: "0x" }, isShown);
      const error = await failureOf((await actions()).requestWithdrawal(1n));
      expect(error.message).to.equal(t("wallet.cancelled"));
      expect(await notice()).to.equal(micros);
    });
  }

  it("deposits where a receipt comes before `latest` has the approval", async () => {
    const { token, ledger } = contractsOf(oracle.client);
    const data = token.interface.encodeFunctionData("mint", [wallet, HUNDRED]);
    await oracle.operator.send({ to: token.target, data });
    const before = (await ledger.accounts(1)).balance;
    provider.behave = await earlyReceipts(provider, 400);
    await (await actions()).deposit(HUNDRED);
    expect((await ledger.accounts(1)).balance).to.equal(before + HUNDRED);
  });

  it("sends nothing to a node without the contracts, from the start or after a switch", async () => {
    expect((await failureOf(actions(wallet))).message).to.equal(t("network.noContracts"));
    const connected = await actions();
    provider.behave = (method) =>
      /^eth_(call|getCode)$/.test(method) ? { result: "0x" } : undefined;
    const height = await provider.height();
    const error = await failureOf(connected.requestWithdrawal(1n));
    expect(error.message).to.equal(t("network.noContracts"));
    expect(await provider.height()).to.equal(height);
  });

  it("says that a smart wallet must be deployed before it signs", async () => {
    const result = `0x${"00".repeat(96)}${"6492".repeat(16)}`;
    provider.behave = (method) => (method === "eth_signTypedData_v4" ? { result } : undefined);
    const { deployment, history } = oracle.client;
    const entry = new Entry(
      { wallet: { provider: httpRpc(provider.url) }, address: wallet },
      { addresses: deployment, contractsVersion: deployment.version },
      { chainId: deployment.chainId },
      () => undefined,
    );
    const error = await failureOf(entry.apply({ name: "Flat 1" }, history.member(1).mandate));
    expect(error.message).to.equal(t("error.WalletNotDeployed"));
  });

  it("says that wallets add only https endpoints, unless the owner declined", async () => {
    const network = { chainId: 31337, name: "Elm Street", rpcUrl: "http://elm.example/rpc" };
    const adding = (code) => ({
      request: async ({ method }) => {
        if (method === "eth_chainId") return "0x1";
        throw { code: method === "wallet_addEthereumChain" ? code : 4902 };
      },
    });
    const { message } = await failureOf(joinNetwork(adding(-32602), network));
    expect(message).to.include("mit https").and.include(network.rpcUrl).and.include("31337");
    expect(await failureOf(joinNetwork(adding(4001), network))).to.eql({ code: 4001 });
  });
});
