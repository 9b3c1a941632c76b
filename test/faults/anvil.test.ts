// The whole life of a community on a second EVM, under a chain id that makes it no local network.
// The cases share one deployment, and run in order.
import { expect } from "chai";
import {
  ContractFactory,
  HDNodeWallet,
  JsonRpcProvider,
  parseEther,
  toQuantity,
  Wallet,
} from "ethers";
import { spawn } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { connectContracts, TestToken__factory } from "../../server/client/contracts/bindings.ts";
import { gateCloses } from "../../server/client/gates.ts";
import { isComplete, isSettled } from "../../server/client/records.ts";
import { tradesOf } from "../../server/client/trades.ts";
import { CommunityClient } from "../../server/client/client.ts";
import { httpRpc, sleep } from "../../server/network/rpc.ts";
import { Calendar, endOf, formatDay } from "../../server/core/calendar.ts";
import { workedExample } from "../support/communities.ts";
import { PASSWORD, start, writeKeystore } from "../support/devices.ts";
import { printed, stop } from "../support/nodes.ts";
import { scratchFolder } from "../support/scratch.ts";

const ANVIL = resolve(import.meta.dirname, "../../node_modules/@foundry-rs/anvil/bin.mjs");
const CHAIN_ID = 4242;
const PHRASE = `${"test ".repeat(11)}junk`;

// Two days that are over, and one whose gate is still open, however long the test takes.
const calendar = new Calendar("Europe/Berlin", 60);
const today = calendar.dayOf(Math.floor(Date.now() / 1000));
const traded = today + 3;
const metered = [today - 2, today - 1];

describe("a community on Anvil, with real keystores", function () {
  this.timeout(600_000);
  const [keys, state, home] = [scratchFolder(), scratchFolder(), scratchFolder()];
  const started = [];
  let anvil, url, provider, token, folder, made, client, device;

  const launch = (...args) => (started.push(start(args)), started.at(-1));
  const json = async (...args) => {
    const { status, stdout, stderr } = await launch(...args, "--json").ended;
    expect(status, stderr).to.equal(0);
    return JSON.parse(stdout);
  };
  const onChain = () => ["--rpc", url, "--keys", keys, "--state", state];
  const giveGas = (address) =>
    provider.send("anvil_setBalance", [address, toQuantity(parseEther("10"))]);
  const moveClockTo = (time) => provider.send("evm_mine", [time]);
  const walletIn = (file) => Wallet.fromEncryptedJson(readFileSync(file, "utf8"), PASSWORD);
  const chainShows = async (condition) => {
    while (!condition(await client.sync())) await sleep(100);
  };

  before(async () => {
    anvil = spawn(process.execPath, [ANVIL, "--port", "0", "--chain-id", CHAIN_ID]);
    url = `http://${(await printed(anvil, /Listening on (\S+:\d+)\s/))[1]}`;
    provider = new JsonRpcProvider(url, CHAIN_ID, { cacheTimeout: -1, pollingInterval: 50 });
    const { abi, bytecode } = TestToken__factory;
    token = await new ContractFactory(abi, bytecode, await provider.getSigner()).deploy("EUR", 18);
    await token.waitForDeployment();

    const file = join(home, "home.yaml");
    const settings = { id: "seller", timezone: "Europe/Berlin", slotMinutes: 60 };
    writeFileSync(file, JSON.stringify(settings));
    device = { file, ...(await json("orchestrator", file)) };
    folder = workedExample({
      days: [...metered, traded].map(formatDay),
      market: "auction",
      withdrawalNoticeHours: 1,
      members: { seller: { orchestrator: device.address } },
    });
    writeFileSync(file, JSON.stringify({ ...settings, meter: join(folder, "seller.csv") }));
    ({ keys: made } = await json("keys", keys, "--members", folder));
  });
  after(async () => {
    await Promise.all(started.map(({ child }) => stop(child, "SIGKILL")));
    provider?.destroy();
    await stop(anvil);
  });

  it("refuses development keys before anything is sent", async () => {
    const known = scratchFolder();
    for (const role of ["operator", "oracle"]) {
      writeKeystore(join(known, `${role}.json`), HDNodeWallet.fromPhrase(PHRASE));
    }
    const block = await provider.getBlockNumber();
    const attempts = [
      [["deploy"], /development keys sign only on a local network/],
      [["run"], /development keys sign only on a local network/],
      [["serve", "--port", "0"], /development keys sign only on a local network/],
      [["run", "--keys", known], /is a development account whose key everyone knows/],
    ];
    for (const [args, reason] of attempts) {
      const unused = scratchFolder();
      const flags = ["--rpc", url, "--token", token.target, "--state", unused];
      const { status, stderr } = await launch(...args, folder, ...flags).ended;
      expect(status, stderr).to.equal(2);
      expect(stderr).to.match(reason);
      expect(existsSync(join(unused, "development.key"))).to.equal(false);
    }
    expect(await provider.getBlockNumber()).to.equal(block);
    expect(await provider.send("txpool_status", [])).to.eql({ pending: "0x0", queued: "0x0" });
  });

  it("says which key needs gas, and deploys once it has some", async () => {
    const args = ["deploy", folder, ...onChain(), "--token", token.target];
    const [operator, oracle] = made.map(({ address }) => address);
    expect((await launch(...args).ended).stderr).to.include(`${operator} cannot pay for gas`);
    for (const address of [operator, oracle]) await giveGas(address);
    const deployed = await json(...args);
    expect(deployed).to.include({ chainId: CHAIN_ID, operator, token: token.target, members: 3 });
    client = await CommunityClient.open(httpRpc(url), deployed.address);

    const { ledger } = connectContracts(client.deployment, await provider.getSigner());
    await (await token.mint(await provider.getSigner(), parseEther("30"))).wait();
    await (await token.approve(ledger.target, parseEther("30"))).wait();
    for (const member of [1, 2, 3]) await (await ledger.deposit(member, 10_000_000n)).wait();
  });

  /** Starts the seller's device, which reads Anvil for itself. */
  const dialIn = (oracleUrl) => {
    const pins = ["--rpc", url, "--address", client.deployment.address];
    return launch("orchestrator", device.file, "--oracle", oracleUrl, ...pins);
  };

  it("settles past days to the worked example's bills", async () => {
    const to = formatDay(metered[1]);
    const listen = ["--listen", "0", "--wait", "300"];
    const run = launch("run", folder, ...onChain(), "--to", to, ...listen, "--json");
    const seller = dialIn((await printed(run.child, /Listening at (\S+),/))[1]);
    const { status, stdout, stderr } = await run.ended;
    await stop(seller.child);
    expect(status, stderr).to.equal(0);
    const bills = JSON.parse(stdout).members.map(({ bill }) => Number(bill));
    [-13 / 30, 8 / 30, 23 / 30].forEach((daily, at) => {
      expect(bills[at]).to.be.closeTo(2 * daily, 2e-6);
    });
  });

  it("trades a day under `serve` as the chain's clock moves, and settles it", async () => {
    // Past the gates of the days between, so that only one day is traded.
    await moveClockTo(gateCloses("day-ahead", calendar.span(traded - 1)));
    const service = launch("serve", folder, ...onChain(), "--port", "0");
    const seller = dialIn((await printed(service.child, /Serving .* at (http:\S+)\n/))[1]);
    await printed(seller.child, /Connected/);
    const span = calendar.span(traded);
    const bookIn = (history) => history.days.get(traded)?.books["day-ahead"];

    await moveClockTo(gateCloses("day-ahead", span) - 15 * 60);
    await chainShows((history) => bookIn(history)?.orders.length === 3);
    await moveClockTo(gateCloses("day-ahead", span));
    await chainShows((history) => isComplete(bookIn(history).clearing));
    await moveClockTo(endOf(span));
    await chainShows((history) => isSettled(history.days.get(traded)));
    await Promise.all([stop(service.child), stop(seller.child)]);

    const trades = tradesOf(bookIn(client.history));
    expect(trades.reduce((sum, { wh }) => sum + wh, 0)).to.equal(2000);
    // Whatever the auction's prices, the supplier is owed 2 kWh at 0.30 for each of three days.
    expect(Number(client.history.reserveMicros)).to.be.closeTo(1_800_000, 3);
  });

  it("pays out a member who opens their keystore in a wallet, with the service stopped", async () => {
    const wallet = (await walletIn(join(keys, "wallets", "seller.json"))).connect(provider);
    await giveGas(wallet.address);
    const { ledger } = connectContracts(client.deployment, wallet);
    const micros = await ledger.withdrawableOf(1);
    // Their deposit, two days' shares, and 2 kWh sold at between 0.10 and 0.30.
    expect(Number(micros)).to.be.within(11_066_666, 11_466_668);
    await (await ledger.requestWithdrawal(micros)).wait();
    await moveClockTo((await provider.getBlock("latest")).timestamp + 3600);
    await (await ledger.withdraw(wallet.address)).wait();
    expect(await token.balanceOf(wallet.address)).to.equal(micros * 10n ** 12n);
  });

  it("passes the audit from URL and address alone, and with the evidence", async () => {
    const args = ["audit", "--rpc", url, "--address", client.deployment.address];
    expect(await json(...args)).to.include({ ok: true, withEvidence: false });
    const report = await json(...args, "--evidence", join(state, "evidence"));
    expect(report).to.include({ ok: true, withEvidence: true });
    expect(report.checked.trades).to.be.above(0);
  });

  it("has put no key or password in any output or file", async () => {
    const files = [keys, state, home].flatMap((root) =>
      readdirSync(root, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => join(entry.parentPath, entry.name)),
    );
    const seen = [
      ...started.flatMap(({ output }) => [output.stdout, output.stderr]),
      ...files.map((file) => readFileSync(file, "latin1")),
    ]
      .join("\n")
      .toLowerCase();
    for (const file of [...made.map((key) => key.file), join(device.state, "key.json")]) {
      const { address, privateKey } = await walletIn(file);
      expect(seen.includes(address.slice(2).toLowerCase()), `${file}'s address`).to.equal(true);
      expect(seen.includes(privateKey.slice(2)), `${file}'s key`).to.equal(false);
    }
    expect(seen.includes(PASSWORD)).to.equal(false);
  });
});
