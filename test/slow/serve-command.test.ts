import { expect } from "chai";
import { Wallet } from "ethers";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { DEFAULT_PORT, listen } from "../../server/http/listen.ts";
import { readServiceRecords } from "../../server/state/service-records.ts";
import { commonwatt } from "../support/cli.ts";
import { jsonOf, workedExample } from "../support/communities.ts";
import { stop } from "../support/nodes.ts";
import { scratchFolder } from "../support/scratch.ts";
import {
  Client,
  seconds,
  serviceFor,
  signedApplication,
  spawnService,
  walletIn,
} from "../support/service.ts";

describe("commonwatt serve", () => {
  it("with no community prints the example's bills and audit, serves, stops, and starts again", async () => {
    const cwd = scratchFolder();
    const lives = [];
    for (const signal of ["SIGINT", "SIGTERM"]) {
      const { child, output, ready } = spawnService(["--port", "0"], { cwd });
      try {
        const api = new Client(await ready);
        const events = await fetch(`${api.url}/api/events`);
        lives.push([output.stdout.replace(api.url, ""), await api.ok("health")]);
        await stop(child, signal);
        expect(await events.text()).to.match(/^data: /);
        expect(child.exitCode, output.stderr).to.equal(0);
      } finally {
        await stop(child, "SIGKILL");
      }
    }
    const [printed, health] = lives[0];
    expect(printed).to.match(
      /│ home-08 │[^]*Traded ahead: [1-9][^]*Control saved [1-9][^]*Audit passed: 7 days, 8 members/,
    );
    expect(health).to.include({ status: "ok", lastSettled: "2025-06-08" });
    expect(lives[1]).to.eql(lives[0]);
  });

  it("goes on from run's state, and leaves run its joiners and uploads", async () => {
    const [folder, state] = [workedExample(), scratchFolder()];
    await jsonOf(["run", folder, "--state", state]);
    const service = await serviceFor(folder, {
      state,
      wall: () => seconds("2025-06-03T08:00+02:00"),
    });
    try {
      const { api } = service;
      expect(await api.ok("day", { day: "2025-06-02" })).to.include({
        state: "settled",
        revision: 1,
      });
      const [operator, wallet] = [await api.as(walletIn(state, "operator")), Wallet.createRandom()];
      await api.ok("apply", {
        body: signedApplication(wallet, await api.ok("community"), "Flat 4"),
      });
      await operator.ok("admit", { wallet: wallet.address });
      const body = readFileSync(join(folder, "small.csv"), "utf8").replaceAll("06-02", "06-03");
      await operator.ok("uploadMeterFile", { member: 4, name: "flat-4.csv", body });
    } finally {
      await service.close();
    }
    const { days, members } = await jsonOf(["run", folder, "--state", state]);
    expect(days).to.equal(2);
    expect(members[3]).to.include({ id: "member-4", importWh: 1000, bill: "0.300000" });
  });

  it("keeps a demo and a real community out of each other's folders, and two services too", async () => {
    const folder = workedExample();
    const wall = () => seconds("2025-06-03T08:00+02:00");
    const failureOf = (options) =>
      serviceFor(folder, { wall, ...options }).then((each) => each.close(), String);
    for (const demo of [false, true]) {
      const { state, close } = await serviceFor(folder, { demo, wall });
      if (demo) expect(await failureOf({ state, demo })).to.include("another Commonwatt process");
      await close();
      expect(await failureOf({ state, demo: !demo })).to.include(
        demo ? "is a demo's" : "is not a demo's",
      );
    }
    const { status, stderr } = await commonwatt(["serve", "--rpc", "http://127.0.0.1:1"]);
    expect([status, stderr]).to.satisfy(
      ([code, text]) => code === 2 && text.includes("name a community"),
    );
  });

  it("names a file of records that is damaged or from a later release", () => {
    const state = scratchFolder();
    for (const [text, words] of [
      ["{", "damaged"],
      ["null", "damaged"],
      ['{"version":2}', "later release"],
    ]) {
      writeFileSync(join(state, "overlay.json"), text);
      expect(() => readServiceRecords(state)).to.throw(new RegExp(`overlay\\.json:1: .*${words}`));
    }
  });

  it("takes another port if the default is in use, but not if one was asked for", async () => {
    const servers = [createServer(), createServer(), createServer()];
    try {
      const ports = [];
      for (const server of servers.slice(0, 2)) {
        ports.push(Number(new URL(await listen(server, "127.0.0.1")).port));
      }
      expect(ports[1]).not.to.be.oneOf([DEFAULT_PORT, ports[0]]);
      expect(await listen(servers[2], "127.0.0.1", ports[0]).catch(String)).to.include(
        `port ${ports[0]} is in use`,
      );
    } finally {
      await Promise.all(servers.map((server) => once(server.close(), "close")));
    }
  });
});
