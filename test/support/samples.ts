import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { jsonOf } from "./communities.ts";
import { scratchFolder } from "./scratch.ts";

/** Gives the suite its own copy of a sample in `test/formats`, and the means to run commands in it and to read it. */
export function sample(name) {
  const cwd = scratchFolder();
  before(() => cpSync(join(import.meta.dirname, "../formats", name), cwd, { recursive: true }));
  const read = (file) => readFileSync(join(cwd, file));
  return {
    cwd,
    community: join(cwd, "community"),
    state: join(cwd, "state"),
    read,
    readJson: (file) => JSON.parse(read(file)),
    run: (...args) => jsonOf([...args, "--state", "state"], { cwd }),
  };
}
