import { expect } from "chai";
import { Wallet } from "ethers";
import { once } from "node:events";
import {
  appendFileSync,
  cpSync,
  existsSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { WebSocketServer } from "ws";
import { Sender } from "../../server/network/sender.ts";
import { endOf, parseDay } from "../../server/core/calendar.ts";
import { admitHostedMembers } from "../../server/members/admit.ts";
import { publishTariff } from "../../server/oracle/publish-tariff.ts";
import { listenForDevices } from "../../server/service/devices/listen.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { settleDay } from "../../server/oracle/settle-day.ts";
import { openDeviceFolder } from "../../server/orchestrator/device-folder.ts";
import { endpointsOf } from "../../server/orchestrator/wire/endpoints.ts";
import { edit, oracleFor, workedExample } from "../support/communities.ts";
import { start, until } from "../support/devices.ts";
import { deviceHome, failureOf, startDevice } from "../support/hub.ts";
import { scratchFolder } from "../support/scratch.ts";

const day = parseDay("2025-06-02");

describe("a device", () => {
  const [wallet, shared] = [Wallet.createRandom(), Wallet.createRandom()];
  const running = [];
  let oracle;
  let hub;
  let folder;
  let meter;

  const handle = () => oracle.orchestrators(1, wallet.address);
  const noonOf = async (revision) => (await handle().attest({ day, revision })).readings.netWh[12];
  const launch = async (home, options, url = hub.url) => {
    running.push(await startDevice(home, url, options));
    return running.at(-1);
  };
  const connected = async (home) => {
    const device = await launch(home);
    await device.says(/^Connected/);
    return device;
  };

  before(async () => {
    const members = {
      seller: { orchestrator: wallet.address },
      small: { orchestrator: shared.address },
    };
    folder = workedExample({ members });
    ({ oracle } = await oracleFor(folder));
    await publishTariff(oracle, day);
    const neighbour = new Sender(oracle.network, oracle.keyring.wallet("large"));
    const { mandate } = oracle.client.history.member(2);
    await neighbour.send(oracle.client.calls.setMandate(mandate));
  });
  beforeEach(async () => {
    hub = await listenForDevices(oracle, { port: 0 });
    meter = join(scratchFolder(), "meter.csv");
    cpSync(join(folder, "seller.csv"), meter);
  });
  afterEach(async () => {
    await Promise.all(running.splice(0).map((device) => device.stop()));
    await hub.close();
  });
  after(() => oracle.close());

  it("reads its meter file again when it changes, and keeps the last good one", async () => {
    const device = await connected(deviceHome({ meter }, wallet));
    expect(await noonOf(1)).to.equal(-2000);
    edit(meter, (text) => text.replace("0,2\n", "0,2.5\n"));
    expect(await noonOf(2)).to.equal(-2500);
    rmSync(meter);
    expect(await noonOf(3)).to.equal(-2500);
    expect(device.lines.filter((line) => line.includes("last good reading"))).to.have.length(1);
  });

  it("signs the same again after a restart, and nothing else under that revision", async () => {
    const home = deviceHome({ meter }, wallet);
    const first = await connected(home);
    const signed = await handle().attest({ day, revision: 1 });
    await first.stop();
    // As if the power had failed in the middle of the next entry.
    appendFileSync(join(home.state, "signed.journal"), '0123456789abcdef {"subject":"att');

    await connected(home);
    expect(await handle().attest({ day, revision: 1 })).to.eql(signed);
    edit(meter, (text) => text.replace("0,2\n", "0,3\n"));
    expect((await failureOf(noonOf(1))).name).to.equal("RevisionUsed");
    expect(await noonOf(2)).to.equal(-3000);
  });

  it("does not start without its log or its key, once it has worked", async () => {
    const home = deviceHome({ meter }, wallet);
    await (await connected(home)).stop();
    for (const name of ["key.json", "signed.journal"]) {
      rmSync(join(home.state, name));
      const error = await failureOf(openDeviceFolder(home.state, home.password));
      expect(error.message).to.include(`${name}: this file is missing`);
    }
  });

  it("dials again when the oracle comes back", async () => {
    const device = await connected(deviceHome({ meter }, wallet));
    const { port } = new URL(hub.url);
    await hub.close();
    await device.says(/will try again: the oracle has stopped/);
    hub = await listenForDevices(oracle, { port: Number(port) });
    await until(handle);
    expect(await noonOf(1)).to.equal(-2000);
  });

  it("gives way to another process with its key", async () => {
    const first = await connected(deviceHome({ meter }, wallet));
    await connected(deviceHome({ meter }, wallet));
    expect((await first.ended).message).to.include("another process has connected with this key");
  });

  it("pins its community, and gives no proof to an oracle of another", async () => {
    const home = deviceHome({ meter }, wallet);
    await (await connected(home)).stop();
    const { chainId, address } = oracle.client.deployment;
    const pin = JSON.parse(readFileSync(join(home.state, "pin.json"), "utf8"));
    expect(pin).to.include({ chainId, address, member: 1 });

    for (const change of [{ chainId: 5 }, { address: shared.address }]) {
      const impostor = new WebSocketServer({ host: "127.0.0.1", port: 0 });
      await once(impostor, "listening");
      const device = await launch(home, {}, `http://127.0.0.1:${impostor.address().port}`);
      const [socket] = await once(impostor, "connection");
      const heard = [];
      socket.on("message", (data) => heard.push(data));
      const nonce = `0x${"1".repeat(64)}`;
      socket.send(JSON.stringify({ type: "challenge", chainId, address, nonce, ...change }));
      await once(socket, "close");
      await device.says(new RegExp(`works only for ${address} on chain ${chainId}`));
      expect(heard).to.eql([]);
      await device.stop();
      impostor.close();
    }
    const told = await launch(home, { address: shared.address });
    expect((await told.ended).name).to.equal("InputError");
  });

  it("says what is missing before it can work, and pins nothing", async () => {
    const cases = [
      [deviceHome({ meter }), /is not named by any member. Name it in the app/],
      [deviceHome({ meter, timezone: "UTC" }, wallet), /must say timezone: Europe\/Berlin/],
      [deviceHome({ meter }, shared), /several members have named this key/],
    ];
    for (const [home, message] of cases) {
      await (await launch(home)).says(message);
      expect(existsSync(join(home.state, "pin.json"))).to.equal(false);
    }
  });

  it("acts for the wallet in its file, where a neighbour has named its key too", async () => {
    const { wallet: address } = oracle.client.history.member(3);
    await connected(deviceHome({ meter, address }, shared));
    const online = hub.health().filter(({ status }) => status === "connected");
    expect(online.map(({ id }) => id)).to.eql(["large"]);
  });

  it("tells the oracle when a settled day's readings change, and only then", async () => {
    const notices = [];
    await hub.close();
    hub = await listenForDevices(oracle, { port: 0, onReadings: (...told) => notices.push(told) });
    const { wallet: address } = oracle.client.history.member(3);
    await connected(deviceHome({ meter, address }, shared));
    const device = await launch(deviceHome({ meter }, wallet), { reviewMs: 20 });
    await device.says(/^Connected/);
    await oracle.network.advanceTo(endOf(oracle.community.calendar.span(day)));
    await settleDay(oracle, day);
    await noonOf(2);
    expect(notices).to.eql([]);

    edit(meter, (text) => text.replace("0,2\n", "0,2.5\n"));
    await until(() => notices.length > 0);
    expect(notices).to.eql([[1, [day]]]);
    await settleDay(oracle, day);
    expect((await oracle.client.sync()).day(day).posted.get(1).exportWh).to.equal(2500);
  });
});

describe("a member who gets a device after some days were settled", () => {
  it("has it named from the community file, and no day is corrected for that", async () => {
    const folder = workedExample({ days: ["2025-06-02", "2025-06-03"] });
    const { oracle, warnings, days } = await oracleFor(folder);
    await runDays(oracle, [days[0]]);
    const home = deviceHome({ meter: join(folder, "seller.csv") });
    const [seller] = oracle.community.members;
    seller.orchestrator = home.wallet.address;
    await admitHostedMembers(oracle);
    const hub = await listenForDevices(oracle, { port: 0 });
    const device = await startDevice(home, hub.url);
    try {
      await device.says(/^Connected as orchestrator and meter of member 1/);
      await runDays(oracle, days);
      const records = days.map((each) => oracle.client.history.day(each));
      expect(records.map(({ settlements }) => settlements.length)).to.eql([1, 1]);
      expect(records.map(({ posted }) => posted.get(1).exportWh)).to.eql([2000, 2000]);
      expect(device.lines).to.include("2025-06-03: signed readings");
      expect(warnings).to.eql([]);

      seller.orchestrator = Wallet.createRandom().address;
      await admitHostedMembers(oracle);
      expect(warnings.join()).to.include("their wallet decides");
      expect(oracle.client.history.member(1).mandate.orchestrator).to.equal(home.wallet.address);
    } finally {
      await device.stop();
      await hub.close();
      await oracle.close();
    }
  });
});

describe("a device's endpoints", () => {
  it("follow from the URL of the app", () => {
    for (const url of ["https://elm.example/coop/", "wss://elm.example/coop/api/orchestrators"]) {
      const { hub, rpc } = endpointsOf(url);
      expect([String(hub), rpc]).to.eql([
        "wss://elm.example/coop/api/orchestrators",
        "https://elm.example/coop/rpc",
      ]);
    }
  });

  it("are unencrypted only on this machine, unless the member allows it", () => {
    for (const host of ["127.0.0.1", "localhost", "[::1]"]) {
      expect(endpointsOf(`http://${host}:3000`).hub.protocol).to.equal("ws:");
    }
    for (const url of [
      "ws://elm.example",
      "http://127.0.0.1.example",
      "http://localhost@e.example",
    ]) {
      expect(() => endpointsOf(url), url).to.throw(/not encrypted/);
      expect(endpointsOf(url, undefined, true).hub.protocol).to.equal("ws:");
    }
    expect(() => endpointsOf("https://elm.example", "http://node.example")).to.throw(/--rpc/);
    expect(() => endpointsOf("elm.example:3000")).to.throw(/starts with https/);
  });
});

describe("commonwatt orchestrator, without an oracle", () => {
  it("shows how to write a device file, then makes one key and prints its address", async () => {
    const file = join(scratchFolder(), "home.yaml");
    const absent = await start(["orchestrator", file]).ended;
    expect(absent.status).to.equal(2);
    const sample = absent.stderr.split("like this:\n")[1];
    writeFileSync(file, sample.replace("meter.csv", "[]"));

    const made = await start(["orchestrator", file]).ended;
    const { address, state } = JSON.parse(
      (await start(["orchestrator", file, "--json"]).ended).stdout,
    );
    expect(made.stdout).to.include(`address is ${address}`);
    expect(statSync(join(state, "key.json")).mode & 0o777).to.equal(0o600);
  });
});
