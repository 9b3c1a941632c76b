#!/usr/bin/env node
// The `commonwatt` command. A checkout runs its source; an installed package runs `dist/`.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import module from "node:module";
import { fileURLToPath } from "node:url";
import { followParent, handOver, isModern } from "./modern-node.js";

/**
 * A fresh clone has no dependencies or bindings yet.
 * @returns {void}
 */
function buildIfNew() {
  if (existsSync(new URL("../../server/client/contracts/generated", import.meta.url))) return;
  const task = fileURLToPath(new URL("task.js", import.meta.url));
  const { status } = spawnSync(process.execPath, [task, "build"], { stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(3);
}

if (isModern()) {
  followParent();
  module.enableCompileCache();
  const source = new URL("../../server/cli/main.ts", import.meta.url);
  const built = new URL("../../dist/server/cli/main.js", import.meta.url);
  if (existsSync(source)) buildIfNew();
  await import((existsSync(source) ? source : built).href);
} else {
  handOver(fileURLToPath(import.meta.url), process.argv.slice(2));
}
