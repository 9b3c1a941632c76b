// Imported before a command, this holds its own open files to the rules of Windows.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { basename, resolve } from "node:path";

const real = { ...fs };
const open = new Map();
const isOpen = (path) => [...open.values()].some((each) => each.path === resolve(String(path)));

function refuse(syscall) {
  throw Object.assign(new Error(`EPERM: operation not permitted, ${syscall}`), {
    code: "EPERM",
    syscall,
  });
}

fs.openSync = (path, flags = "r", mode) => {
  const name = basename(String(path));
  const isReserved = /[<>:"|?*\\]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(name);
  // A deleted file keeps its name for as long as it is open.
  if (isReserved || (isOpen(path) && !real.existsSync(path))) refuse("open");
  const descriptor = real.openSync(path, flags, mode);
  open.set(descriptor, { path: resolve(String(path)), flags: String(flags) });
  return descriptor;
};
fs.closeSync = (descriptor) => (open.delete(descriptor), real.closeSync(descriptor));
fs.renameSync = (from, to) => {
  if (isOpen(to)) refuse("rename");
  real.renameSync(from, to);
  for (const each of open.values()) if (each.path === resolve(from)) each.path = resolve(to);
};
fs.ftruncateSync = (descriptor, length) =>
  open.get(descriptor)?.flags.startsWith("a")
    ? refuse("ftruncate")
    : real.ftruncateSync(descriptor, length);
for (const name of ["fsyncSync", "fdatasyncSync"]) {
  fs[name] = (descriptor) => {
    // A folder is flushed only where the platform is not Windows.
    const isReadOnly = open.get(descriptor)?.flags === "r" && real.fstatSync(descriptor).isFile();
    return isReadOnly ? refuse("fsync") : real[name](descriptor);
  };
}
syncBuiltinESMExports();
