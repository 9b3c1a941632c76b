import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { PACKAGE_ROOT } from "../../package-root.ts";
import { CommonwattError } from "../../core/errors.ts";

export const HARDWARE_FOLDER: string = join(PACKAGE_ROOT, "hardware");
export const TOP_MODULE = "auction_core";

const INSTALL =
  "Install the hardware tools with `sudo apt-get install verilator yosys g++ make`, " +
  "or on macOS with `brew install verilator yosys`.";

/** The top module's parameters, where they differ from its defaults. */
export interface CoreParameters {
  MAX_LOTS?: number;
  MAX_BIDDERS?: number;
  LANES?: number;
}

/** The core's modules, relative to the hardware folder. */
export function verilogFiles(): string[] {
  const names = readdirSync(join(HARDWARE_FOLDER, "rtl")).filter((name) => name.endsWith(".v"));
  return names.sort().map((name) => `rtl/${name}`);
}

/** What tells Verilator, run in the hardware folder, which design to read. */
export function designArguments(parameters: CoreParameters): string[] {
  const overrides = Object.entries(parameters).map(([name, value]) => `-G${name}=${value}`);
  return ["--top-module", TOP_MODULE, "-Irtl", ...overrides, ...verilogFiles()];
}

/** Gives all that the tool printed. If it is not installed, the error says how to install it. */
export async function runTool(
  tool: string,
  args: readonly string[],
  folder: string = HARDWARE_FOLDER,
): Promise<string> {
  try {
    const options = { cwd: folder, maxBuffer: 2 ** 26 };
    const { stdout, stderr } = await promisify(execFile)(tool, args, options);
    return stdout + stderr;
  } catch (error) {
    const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
    if (code === "ENOENT") throw new CommonwattError(`${tool} was not found. ${INSTALL}`);
    throw new CommonwattError(`${tool} failed: ${stderr?.trim() || message}`, { cause: error });
  }
}
