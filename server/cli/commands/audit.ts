import type { Command } from "commander";
import { existsSync, statSync } from "node:fs";
import { audit } from "../../audit/audit.ts";
import { NODE_TOOLS } from "../../audit/node-tools.ts";
import { refuseReversed } from "../../audit/period.ts";
import { connectNetwork } from "../../network/network.ts";
import { InputError } from "../../core/errors.ts";
import { evidenceFolder } from "../../state/evidence/folder.ts";
import { readState } from "../../state/read-state.ts";
import type { StoredState } from "../../state/read-state.ts";
import { statePaths } from "../../state/state-folder.ts";
import { addressArgument, dayArgument } from "../arguments.ts";
import { EXIT, printJson, progressReporter } from "../output.ts";
import type { PeriodFlags } from "../period-options.ts";
import { printAudit } from "../print-audit.ts";

interface Flags extends PeriodFlags {
  state?: string;
  rpc?: string;
  address?: string;
  evidence?: string;
  json?: boolean;
}

interface Subject extends Pick<StoredState, "network" | "address"> {
  evidence: StoredState["evidence"] | undefined;
  /** Whether the chain is a state folder's own, opened from its checkpoint if it has one. */
  trustsCheckpoint: boolean;
}

const CHECKPOINT_GIVEN =
  "that the state folder's checkpoint holds the chain that its journal gives";

const EXAMPLES = `
Examples:
  commonwatt audit --state state
  commonwatt audit --state state --from 2025-06-02 --to 2025-06-08
  commonwatt audit --rpc http://127.0.0.1:8545 --address 0x… --evidence state/evidence

Exits with status 1 if it finds a fault.`;

export function define(command: Command): void {
  command
    .summary("check a deployment")
    .description(
      "Checks the contracts' promises from the chain alone. With evidence, it also recomputes every bill and replays every market.",
    )
    .option("--state <dir>", "a state folder, with its chain and evidence")
    .option("--rpc <url>", "a JSON-RPC endpoint")
    .option("--address <address>", "the community's address on that chain", addressArgument)
    .option("--evidence <dir>", "a folder of evidence files")
    .option("--from <date>", "check only from this local date on", dayArgument)
    .option("--to <date>", "check only up to this local date, inclusive", dayArgument)
    .option("--json", "print one JSON value instead of text")
    .addHelpText("after", EXAMPLES)
    .action(async (flags: Flags) => {
      const { from, to } = flags;
      const period = from === undefined && to === undefined ? undefined : { from, to };
      if (period) refuseReversed(period);
      const { network, trustsCheckpoint, ...subject } = await open(flags, period !== undefined);
      const onProgress = progressReporter("Audited day");
      const report = await audit({
        ...subject,
        rpc: network.rpc,
        period,
        tools: NODE_TOOLS,
        onProgress,
      }).finally(network.close);
      if (trustsCheckpoint) report.takenAsGiven.push(CHECKPOINT_GIVEN);
      if (flags.json) printJson(report);
      else printAudit(report);
      if (!report.ok) process.exitCode = EXIT.fault;
    });
}

/** A wrong folder is the auditor's slip, and must not be reported as the community's fault. */
function openEvidence(folder: string): StoredState["evidence"] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new InputError("there is no such folder of evidence", { file: folder });
  }
  const { manifest, evidence } = statePaths(folder);
  if (existsSync(manifest) && existsSync(evidence)) {
    throw new InputError(`this is a state folder. Its evidence is in ${evidence}`, {
      file: folder,
    });
  }
  return evidenceFolder(folder);
}

async function open(
  { state, rpc, address, evidence: folder }: Flags,
  trustCheckpoint: boolean,
): Promise<Subject> {
  const evidence = folder === undefined ? undefined : openEvidence(folder);
  if (state !== undefined) {
    const stored = await readState(state, rpc, { trustCheckpoint });
    return {
      network: stored.network,
      address: address ?? stored.address,
      evidence: evidence ?? stored.evidence,
      trustsCheckpoint: trustCheckpoint && rpc === undefined && !stored.manifest.rpc,
    };
  }
  if (rpc === undefined || address === undefined) {
    throw new InputError("say what to audit: --state DIR, or --rpc URL with --address ADDRESS");
  }
  return { network: await connectNetwork(rpc), address, evidence, trustsCheckpoint: false };
}
