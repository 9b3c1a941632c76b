// Loaded into a command that is measured. It writes what the process used as it exits.
import { existsSync, readFileSync } from "node:fs";
import { isMainThread } from "node:worker_threads";

const STATUS = "/proc/self/status";

/** On Linux, `maxRSS` is never below the memory of the benchmark that started this process. */
function ownPeakKilobytes(): number | undefined {
  if (!existsSync(STATUS)) return undefined;
  return Number(/^VmHWM:\s*(\d+)/m.exec(readFileSync(STATUS, "utf8"))![1]);
}

if (isMainThread) {
  process.on("exit", () => {
    const usage = process.resourceUsage();
    console.error(
      "usage",
      JSON.stringify({ ...usage, maxRSS: ownPeakKilobytes() ?? usage.maxRSS }),
    );
  });
}
