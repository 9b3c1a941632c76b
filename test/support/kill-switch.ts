// Preloaded into a process to kill it outright in the middle of a write. `KILL_AT=7.25` kills it in
// its eighth write, with a quarter of the bytes written. Renames and flushes count as writes too.
// With `KILL_IN=name`, only writes to files with that in their path count.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { isMainThread } from "node:worker_threads";

const killAt = Number(process.env.KILL_AT);
const { openSync, writeSync } = fs;
const paths = new Map();
let writes = 0;

fs.openSync = (path, ...rest) => {
  const descriptor = openSync(path, ...rest);
  paths.set(descriptor, path);
  return descriptor;
};
const counts = (target) => String(paths.get(target) ?? target).includes(process.env.KILL_IN ?? "");

for (const name of isMainThread
  ? ["appendFileSync", "writeSync", "fdatasyncSync", "renameSync"]
  : []) {
  const real = fs[name];
  fs[name] = (target, data, ...rest) => {
    if (target === 1 || target === 2 || !counts(target) || writes++ < Math.floor(killAt)) {
      return real(target, data, ...rest);
    }
    if (typeof target === "number") {
      const bytes = Buffer.from(data ?? "");
      const position = name === "writeSync" ? rest[2] : undefined;
      writeSync(target, bytes, 0, Math.floor((killAt % 1) * bytes.length), position);
    }
    process.kill(process.pid, "SIGKILL");
  };
}
syncBuiltinESMExports();
