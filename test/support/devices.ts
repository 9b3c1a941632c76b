import { encryptKeystoreJsonSync, Wallet } from "ethers";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse, stringify } from "yaml";
import { CommunityClient } from "../../server/client/client.ts";
import { sleep } from "../../server/network/rpc.ts";
import { readState } from "../../server/state/read-state.ts";
import { BIN } from "./cli.ts";
import { smallExample } from "./communities.ts";
import { printed, stop } from "./nodes.ts";
import { scratchFolder } from "./scratch.ts";
import { startWiretap } from "./wiretap.ts";

export const PASSWORD = "a password for tests";

export async function until(condition) {
  while (!(await condition())) await sleep(10);
}

/** Starts the command, and collects what it prints. */
export function start(args) {
  const env = { ...process.env, COMMONWATT_PASSWORD: PASSWORD };
  const child = spawn(process.execPath, [BIN, ...args], { env });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].on("data", (chunk) => (output[stream] += chunk));
  }
  const ended = once(child, "close").then(([status]) => ({ status, ...output }));
  return { child, output, ended };
}

/** Writes a keystore that is quick to open, with ethers alone. Gives its wallet. */
export function writeKeystore(file, wallet = Wallet.createRandom()) {
  const { address, privateKey } = wallet;
  const options = { scrypt: { N: 16 } };
  writeFileSync(file, encryptKeystoreJsonSync({ address, privateKey }, PASSWORD, options));
  return wallet;
}

/**
 * A generated community in which every member has a device of their own, as a process of its own,
 * behind a wiretap. Each device has its own copy of its meter file, and it alone has `preferences`.
 */
export async function neighbourhood({ preferences, flags = [], ...example }) {
  const folder = await smallExample(example);
  const file = join(folder, "community.yaml");
  const community = parse(readFileSync(file, "utf8"));
  const tap = await startWiretap();
  const devices = community.members.map((member) => {
    const home = scratchFolder();
    const { timezone, slotMinutes } = community;
    const settings = { id: member.id, timezone, slotMinutes, meter: "meter.csv", preferences };
    writeFileSync(join(home, "home.yaml"), stringify({ ...settings, weather: "weather.csv" }));
    cpSync(join(folder, member.meter), join(home, "meter.csv"));
    cpSync(join(folder, "weather.csv"), join(home, "weather.csv"));
    mkdirSync(join(home, "home.state"));
    const wallet = writeKeystore(join(home, "home.state", "key.json"));
    member.orchestrator = wallet.address;
    const device = {
      home,
      wallet,
      start: () => {
        const args = ["orchestrator", join(home, "home.yaml"), "--oracle", tap.url, ...flags];
        Object.assign(device, start(args));
      },
      stop: (signal) => stop(device.child, signal),
    };
    device.start();
    return device;
  });
  writeFileSync(file, stringify(community));

  const state = scratchFolder();
  return {
    folder,
    state,
    tap,
    devices,
    /** Runs the oracle as a process of its own, once these flags' devices have connected. */
    async run(...more) {
      const listen = ["--listen", "0", "--wait", "110"];
      const oracle = start(["run", folder, "--state", state, ...listen, "--json", ...more]);
      tap.frames.length = 0;
      tap.leadTo((await printed(oracle.child, /Listening at (\S+),/))[1]);
      // Its summary comes just before it sends the devices away.
      oracle.child.stdout.once("data", tap.hold);
      const ended = await oracle.ended;
      if (ended.stdout === "") tap.hold();
      return ended;
    },
    async close() {
      await Promise.all(devices.map((device) => device.stop("SIGKILL")));
      tap.close();
    },
  };
}

/** What the chain in a state folder holds. */
export async function historyIn(state) {
  const { network, address } = await readState(state);
  try {
    return (await CommunityClient.open(network.rpc, address)).history;
  } finally {
    await network.close();
  }
}
