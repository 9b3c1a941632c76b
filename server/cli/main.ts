import { Command, CommanderError } from "commander";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../package-root.ts";
import { BadEvidence, InputError, messageOf } from "../core/errors.ts";
import { EXIT, printNotice } from "./output.ts";

/** Only the command in use is loaded, so that a small one starts quickly. */
const COMMANDS: Record<string, () => Promise<{ define(command: Command): void }>> = {
  init: () => import("./commands/init.ts"),
  bills: () => import("./commands/bills.ts"),
  run: () => import("./commands/run.ts"),
  audit: () => import("./commands/audit.ts"),
  serve: () => import("./commands/serve.ts"),
  link: () => import("./commands/link.ts"),
  statements: () => import("./commands/statements.ts"),
  invoices: () => import("./commands/invoices.ts"),
  payments: () => import("./commands/payments.ts"),
  verify: () => import("./commands/verify.ts"),
  compare: () => import("./commands/compare.ts"),
  meter: () => import("./commands/meter.ts"),
  deploy: () => import("./commands/deploy.ts"),
  decide: () => import("./commands/decide.ts"),
  keys: () => import("./commands/keys.ts"),
  orchestrator: () => import("./commands/orchestrator.ts"),
  equilibrium: () => import("./commands/equilibrium.ts"),
  study: () => import("./commands/study.ts"),
};

const FOOTER = `
Start with:
  commonwatt init elm-street
  commonwatt run elm-street --state state
  commonwatt audit --state state

Exit status: 0 done, 1 the audit found a fault, 2 bad input or usage, 3 anything else.`;

async function buildProgram(asked: string): Promise<Command> {
  const manifest = readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8");
  const { version, description } = JSON.parse(manifest) as { version: string; description: string };
  const program = new Command("commonwatt")
    .description(description)
    .version(version)
    .addHelpText("after", FOOTER)
    .showHelpAfterError("Add --help for usage.")
    .exitOverride();
  for (const name of Object.hasOwn(COMMANDS, asked) ? [asked] : Object.keys(COMMANDS)) {
    (await COMMANDS[name]!()).define(program.command(name));
  }
  return program;
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  printNotice(`error: ${messageOf(error)}`);
  if (process.env.COMMONWATT_DEBUG) console.error(error);
  return error instanceof InputError || error instanceof BadEvidence ? EXIT.badInput : EXIT.failure;
}

// A reader that stops early, as `head` does, is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  process.exit(error.code === "EPIPE" ? process.exitCode : report(error));
});

try {
  await (await buildProgram(process.argv[2] ?? "")).parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
