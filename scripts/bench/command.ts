// Whole commands, each in a process of its own, as a user runs them.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { PACKAGE_ROOT } from "../../server/package-root.ts";

export interface Cost {
  seconds: number;
  /** Of all threads, until the process has ended. */
  cpuSeconds: number;
  /** The process's peak resident memory, worker threads and the EVM included. */
  megabytes: number;
}

export interface Run<T> extends Cost {
  result: T;
}

const REPORT_USAGE = new URL("report-usage.ts", import.meta.url).href;

function commandIn(checkout: string): string[] {
  return ["--import", REPORT_USAGE, join(checkout, "scripts/launcher/commonwatt.js")];
}

/** A launcher's process reports too, so this takes the largest figures. */
function usageIn(stderr: string): Omit<Cost, "seconds"> {
  const reports = [...stderr.matchAll(/^usage (.+)$/gm)].map(
    ([, json]) => JSON.parse(json!) as NodeJS.ResourceUsage,
  );
  return {
    cpuSeconds: Math.max(...reports.map((each) => each.userCPUTime + each.systemCPUTime)) / 1e6,
    megabytes: (Math.max(...reports.map((each) => each.maxRSS)) * 1024) / 1e6,
  };
}

export function commonwatt<T>(...args: string[]): Run<T> {
  return commonwattIn(PACKAGE_ROOT, ...args);
}

/** With the code of any checkout. */
export function commonwattIn<T>(checkout: string, ...args: string[]): Run<T> {
  const start = performance.now();
  const command = [...commandIn(checkout), ...args, "--json"];
  const options = { encoding: "utf8", maxBuffer: 2 ** 28 } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, command, options);
  if (status !== 0) throw new Error(`commonwatt ${args.join(" ")} failed: ${stderr}${stdout}`);
  const seconds = (performance.now() - start) / 1000;
  return { result: JSON.parse(stdout) as T, seconds, ...usageIn(stderr) };
}

/** Starts `serve`, and stops it once its health check has answered 200. The time is up to then. */
export async function startAndStop(...args: string[]): Promise<Cost> {
  const start = performance.now();
  const service = spawn(process.execPath, [
    ...commandIn(PACKAGE_ROOT),
    "serve",
    ...args,
    "--port",
    "0",
  ]);
  const closed = once(service, "close");
  let stderr = "";
  service.stderr.on("data", (chunk: Buffer) => (stderr += chunk.toString()));
  let seconds: number | undefined;
  try {
    for await (const line of createInterface(service.stdout)) {
      const url = /^Serving .* at (\S+)$/.exec(line)?.[1];
      if (!url) continue;
      if ((await fetch(`${url}/api/health`)).ok) seconds = (performance.now() - start) / 1000;
      break;
    }
  } finally {
    service.kill("SIGTERM");
    service.stdout.resume();
    await closed;
  }
  if (seconds === undefined) throw new Error(`the service did not become healthy: ${stderr}`);
  return { seconds, ...usageIn(stderr) };
}

export function showCost({ seconds, megabytes }: Cost): string {
  return `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`;
}
