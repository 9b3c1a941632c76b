import { Option } from "commander";
import type { Command } from "commander";
import { join } from "node:path";
import { destination, pino } from "pino";
import { audit } from "../../audit/audit.ts";
import { NODE_TOOLS } from "../../audit/node-tools.ts";
import { InputError } from "../../core/errors.ts";
import { showKwh, showMoney } from "../../core/units.ts";
import { DEFAULT_PORT } from "../../http/listen.ts";
import { newOperatorLink } from "../../http/operator-sessions.ts";
import { holdsOperatorKey } from "../../http/preconditions.ts";
import { startService } from "../../http/service.ts";
import { marketWarnings } from "../../community/market-warnings.ts";
import { savedByControl } from "../../service/control/saving.ts";
import { demoExample } from "../../service/demo.ts";
import type { LiveOracle } from "../../service/live-oracle.ts";
import { readBillsBack } from "../../reports/bills/read-back.ts";
import { settledDays } from "../../reports/statements/statements.ts";
import { Links } from "../../state/links.ts";
import { awaitsSetup, clearSetup } from "../../state/setup-folder.ts";
import { originArgument, wholeNumberArgument } from "../arguments.ts";
import { setUpInBrowser } from "../browser-setup.ts";
import { addChainOptions, loadStoredCommunity, oracleOptions } from "../chain-options.ts";
import type { ChainFlags } from "../chain-options.ts";
import { ENGINES, engineOption } from "../engine-option.ts";
import type { EngineFlags } from "../engine-option.ts";
import { EXIT, print, printNotice, printWarnings } from "../output.ts";
import { printAudit } from "../print-audit.ts";
import { printBills } from "../print-bills.ts";
import { describeOperatorLink } from "../print-link.ts";

interface Flags extends ChainFlags, EngineFlags {
  host: string;
  port?: number;
  origin?: string;
  demo?: boolean;
  logLevel?: string;
}

const DEMO_STATE = join(".commonwatt", "demo");

/** A launcher passes on the Ctrl-C that the terminal has sent too. That is not a second one. */
const ECHO_MS = 1000;

const EXAMPLES = `
Examples:
  commonwatt serve
  commonwatt serve elm-street --state state --port 8080
  commonwatt serve elm-street --state state --origin https://energy.example.org`;

export function define(command: Command): void {
  command
    .summary("run the live service and web app")
    .description(
      "Serves the web app and its API, and publishes, clears and settles each day as its time comes. On an empty or new folder, it first lets you set a community up in the browser. With no folder it is a demo of a generated one.",
    )
    .argument("[community]", "a folder with community.yaml, that file, or an empty folder")
    .option(
      "--port <number>",
      `0 takes any free port (default: ${DEFAULT_PORT}, or the next that is free)`,
      wholeNumberArgument(0, 65_535),
    )
    .option("--host <address>", "the address to listen on", "127.0.0.1")
    .option("--origin <url>", "where members reach the service, as through a proxy", originArgument)
    .option("--demo", "go on past the community's readings with made-up ones, on a demo clock")
    .addOption(
      new Option(
        "--log-level <level>",
        "for the log on standard error (default: info, or warn in a demo)",
      ).choices(["debug", "info", "warn", "error", "silent"]),
    );
  addChainOptions(command)
    .addOption(engineOption("the hosted members'"))
    .addHelpText("after", EXAMPLES)
    .action(serve);
}

async function serve(path: string | undefined, flags: Flags): Promise<void> {
  const demo = path === undefined || flags.demo === true;
  const real = (["rpc", "keys", "token"] as const).find((flag) => flags[flag] !== undefined);
  if (demo && real) {
    throw new InputError(
      `a demo has its own chain, keys and play money. To use --${real}, name a community, without --demo`,
    );
  }
  const level = flags.logLevel ?? (demo ? "warn" : "info");
  const log = pino({ level, base: undefined }, destination({ dest: 2, sync: true }));
  const isNew = !demo && awaitsSetup(path);
  const stoppedEarly = isNew ? stopSignal() : undefined;
  const setup = stoppedEarly && (await setUpInBrowser(path!, flags, log, stoppedEarly));
  if (isNew && !setup) return;

  const example = flags.state ?? DEMO_STATE;
  const { community, state, readings } = await loadStoredCommunity(
    path ?? (await demoExample(example)),
    path === undefined ? example : flags.state,
    demo ? "demo" : undefined,
  ).catch((error: unknown) => {
    setup?.door.server.close().closeAllConnections();
    throw error;
  });
  printWarnings([...community.warnings, ...marketWarnings(community)]);

  if (demo) printNotice(`Starting the demo of ${community.name}, kept in ${state}`);
  const { host, port, origin } = flags;
  const service = await startService({
    door: setup?.door,
    ...oracleOptions(community, flags),
    engine: ENGINES[flags.engine],
    ...{ state, readings, demo, log, host, port, origin, beforeServing: printDemo },
  });
  if (setup) setup.handOver(state);
  else if (!demo) clearSetup(path);
  if (port === undefined && Number(new URL(service.url).port) !== DEFAULT_PORT) {
    printNotice(`Port ${DEFAULT_PORT} is in use, so this service has taken another.`);
  }
  const { stepsDue } = service.live.scheduler;
  if (stepsDue > 0) printNotice(`Catching up on past days, with ${stepsDue} steps to go.`);
  const stopped = stoppedEarly ?? stopSignal();
  const lines = [`Serving ${community.name} at ${service.url}${origin ? `, for ${origin}` : ""}`];
  if (setup) lines.push(`Its files are in ${path} and its records in ${state}. Back both up.`);
  else if (!demo && holdsOperatorKey(service.live)) {
    lines.push(describeOperatorLink(newOperatorLink(new Links(state), origin ?? service.url)));
  }
  print(lines.join("\n"));

  if (demo) printNotice("Open that address and pick a demo wallet. Ctrl-C stops the service.");

  log.info({ signal: await stopped }, "stopping");
  await service.close();
}

async function printDemo({ oracle, client }: LiveOracle): Promise<void> {
  const { community, evidence } = oracle;
  const days = settledDays(client.history);
  const summary = await readBillsBack(oracle, days);
  printBills(summary, { community, days, simulation: undefined });
  const { count, energyWh } = summary.trades;
  if (count > 0) {
    print(`Traded ahead: ${showKwh(energyWh)} kWh in ${count.toLocaleString("en")} trades.`);
  }
  const saved = savedByControl(oracle, days);
  if (saved !== undefined) {
    print(
      `Control saved ${showMoney(saved)} ${community.currency}: the simulated batteries followed the community, and did not only store their own surplus.`,
    );
  }
  const { address } = client.deployment;
  printAudit(await audit({ rpc: client.rpc, address, evidence, days, tools: NODE_TOOLS }));
}

/** Resolves at the first signal to stop. A later one ends the process at once, which loses nothing. */
function stopSignal(): Promise<string> {
  let first: number | undefined;
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
      process.on(signal, () => {
        first ??= performance.now();
        if (performance.now() - first > ECHO_MS) process.exit(EXIT.failure);
        resolve(signal);
      });
    }
  });
}
