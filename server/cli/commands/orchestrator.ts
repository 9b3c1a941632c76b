import { Option } from "commander";
import type { Command } from "commander";
import { existsSync } from "node:fs";
import { format, parse } from "node:path";
import { InputError } from "../../core/errors.ts";
import type { AuctionEngine } from "../../mechanisms/markets/auction/engine.ts";
import { openDeviceFiles } from "../../orchestrator/device-files.ts";
import type { DeviceFiles } from "../../orchestrator/device-files.ts";
import { deviceAddress, openDeviceFolder } from "../../orchestrator/device-folder.ts";
import { runStandalone } from "../../orchestrator/standalone.ts";
import { endpointsOf } from "../../orchestrator/wire/endpoints.ts";
import type { Endpoints } from "../../orchestrator/wire/endpoints.ts";
import { addressArgument, passwordOption } from "../arguments.ts";
import { ENGINES, engineOption } from "../engine-option.ts";
import type { EngineFlags } from "../engine-option.ts";
import { EXIT, print, printJson, printWarnings } from "../output.ts";

interface Flags extends EngineFlags {
  oracle?: string;
  rpc?: string;
  address?: string;
  state?: string;
  passwordFile?: string;
  insecure?: boolean;
  json?: boolean;
}

/** How long a call under way may delay a stop. Cutting it short loses nothing. */
const GRACE_MS = 5000;

const DEVICE_FILE = `  id: home-01
  timezone: Europe/Berlin   # as the community's
  slotMinutes: 15           # as the community's
  meter: meter.csv`;

const EXAMPLES = `
A device file:
${DEVICE_FILE}

Examples:
  commonwatt orchestrator home.yaml
  commonwatt orchestrator home.yaml --oracle http://127.0.0.1:8080`;

export function define(command: Command): void {
  command
    .summary("run one member's device")
    .description(
      "Signs one member's readings, trades for them, checks and signs the community's results, and with `mqtt` in its file steers their battery and loads. Without --oracle it only checks the device file, makes the key if need be, and prints its address.",
    )
    .argument("<device>", "the device file, with the member's meter and private settings")
    .option("--oracle <url>", "the community's service, which the device dials")
    .option("--rpc <url>", "where to read the chain (default: through the oracle)")
    .option(
      "--address <address>",
      "the community's address (default: the first in which a member has named this key)",
      addressArgument,
    )
    .option("--state <dir>", "holds the key and what it has signed (default: DEVICE.state)")
    .addOption(passwordOption())
    .addOption(engineOption("the member's"))
    .option("--insecure", "allow unencrypted connections beyond this machine")
    .addOption(new Option("--json", "print the address as one JSON value").conflicts("oracle"))
    .addHelpText("after", EXAMPLES)
    .action(async (path: string, flags: Flags) => {
      const { oracle, rpc, insecure } = flags;
      const endpoints = oracle === undefined ? undefined : endpointsOf(oracle, rpc, insecure);
      if (!existsSync(path)) {
        throw new InputError(`there is no such file. Write one like this:\n${DEVICE_FILE}`, {
          file: path,
        });
      }
      const files = await openDeviceFiles(path, (message) => printWarnings([message]));
      const state = flags.state ?? format({ ...parse(path), base: undefined, ext: ".state" });
      if (files.member.meterFiles.length === 0) {
        printWarnings([`${path} names no meter, so every reading will be missing`]);
      }
      await (endpoints ? work(files, state, endpoints, flags) : setUp(path, state, flags));
    });
}

async function setUp(path: string, state: string, flags: Flags): Promise<void> {
  const address = await deviceAddress(state, flags.passwordFile);
  if (flags.json) return printJson({ address, state });
  print(`This device's address is ${address}. Its key is in ${state}.

1. Name that address in the app, as your orchestrator and your meter key.
   If the operator holds your wallet, send them the address instead.
2. Start the device, with the URL of the app:
   commonwatt orchestrator ${path}${flags.state ? ` --state ${state}` : ""} --oracle URL`);
}

async function work(
  files: DeviceFiles,
  state: string,
  endpoints: Endpoints,
  flags: Flags,
): Promise<void> {
  const folder = await openDeviceFolder(state, flags.passwordFile);
  let engine: AuctionEngine | undefined;
  try {
    engine = await ENGINES[flags.engine]();
    const signal = stopSignal();
    print(`This device's address is ${folder.key.address}. Its engine is ${flags.engine}.`);
    if (endpoints.rpcIsOracles) {
      print("It reads the chain through the oracle. With --rpc it can use a node of your choice.");
    }
    const { address } = flags;
    const parts = { files, folder, engine, endpoints, address };
    await runStandalone({ ...parts, report: print, signal });
  } finally {
    await engine?.close?.();
    folder.close();
  }
}

function stopSignal(): AbortSignal {
  const stop = new AbortController();
  for (const name of ["SIGINT", "SIGTERM"]) {
    process.on(name, () => {
      stop.abort();
      setTimeout(() => process.exit(EXIT.done), GRACE_MS).unref();
    });
  }
  return stop.signal;
}
