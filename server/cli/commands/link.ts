import type { Command } from "commander";
import { DEFAULT_PORT } from "../../http/listen.ts";
import { newOperatorLink, revokeOperatorLinks } from "../../http/operator-sessions.ts";
import { Links } from "../../state/links.ts";
import { readManifest } from "../../state/manifest.ts";
import { statePaths } from "../../state/state-folder.ts";
import { originArgument } from "../arguments.ts";
import { print, printJson } from "../output.ts";
import { describeOperatorLink } from "../print-link.ts";

interface Flags {
  state: string;
  origin: string;
  revoke?: boolean;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  commonwatt link --state state
  commonwatt link --state state --origin https://energy.example.org --revoke`;

export function define(command: Command): void {
  command
    .summary("make a new operator link for the web app")
    .description(
      "Prints a link that signs the operator in to the service, once. The service may be running.",
    )
    .requiredOption("--state <dir>", "the service's state folder")
    .option(
      "--origin <url>",
      "where the service is reached",
      originArgument,
      `http://127.0.0.1:${DEFAULT_PORT}`,
    )
    .option("--revoke", "first end all earlier operator links, and sign out whoever used one")
    .option("--json", "print one JSON value")
    .addHelpText("after", EXAMPLES)
    .action(({ state, origin, revoke, json }: Flags) => {
      readManifest(statePaths(state).manifest);
      const links = new Links(state);
      if (revoke) revokeOperatorLinks(links);
      const link = newOperatorLink(links, origin);
      if (json) printJson({ link });
      else print(describeOperatorLink(link));
    });
}
