import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../../server/package-root.ts";
import { pathOf } from "../tools.ts";

const COPIED = ["contracts", "test/contracts", "hardhat.config.ts", "package.json"];

/** Works on a temporary copy of the contracts and their tests, so that the real build is not touched. */
export function inCopy<T>(work: (folder: string) => T): T {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "commonwatt-contracts-")));
  try {
    for (const path of COPIED) {
      cpSync(join(PACKAGE_ROOT, path), join(folder, path), { recursive: true });
    }
    symlinkSync(join(PACKAGE_ROOT, "node_modules"), join(folder, "node_modules"), "junction");
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Runs the copy's Solidity tests on the quick build. */
export function testCopy(folder: string, args: string[]): { passed: boolean; output: string } {
  const command = [pathOf("hardhat"), "test", "solidity", "--build-profile", "quick", ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, {
    cwd: folder,
    env: { ...process.env, HARDHAT_DISABLE_TELEMETRY: "true", NO_COLOR: "1" },
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  return { passed: status === 0, output: stdout + stderr };
}
