import { expect } from "chai";
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { HistoryFile } from "../../server/state/history-file.ts";
import { scratchFolder } from "../support/scratch.ts";

const SWITCH = import.meta.resolve("../support/kill-switch.ts");
const WRITER = fileURLToPath(import.meta.resolve("../support/save-history.ts"));

function write(folder, killAt) {
  const env = { ...process.env, KILL_AT: String(killAt) };
  return spawnSync(process.execPath, ["--import", SWITCH, WRITER, folder], { env });
}

function savedIn(folder) {
  const cache = new HistoryFile(folder, "read-only");
  const days = cache.load()?.days.map(({ key }) => cache.get(key).day) ?? [];
  cache.close();
  return days;
}

describe("killing a process while it saves the history", () => {
  it("leaves the last whole checkpoint, in whichever write it dies", () => {
    // Enough writes for the first file, some appends, and two copies.
    for (let count = 0; count < 24; count++) {
      const folder = scratchFolder();
      const { signal, stdout } = write(folder, count + 0.5);
      expect(signal).to.equal("SIGKILL");
      const last = Number(String(stdout).trim().split("\n").at(-1));
      expect(savedIn(folder), `write ${count}`).to.eql([last - 1, last].filter((day) => day > 0));

      expect(String(write(folder, Infinity).stderr)).not.to.include("could not write");
      expect(savedIn(folder)).to.eql([11, 12]);
    }
  });
});
