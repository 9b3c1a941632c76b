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
  /** Kills it, and gives what a reader then finds and the checkpoint that was saved last. */
  function killedAt(killAt) {
    const folder = scratchFolder();
    const { signal, stdout } = write(folder, killAt);
    expect(signal).to.equal("SIGKILL");
    const last = Number(String(stdout).trim().split("\n").at(-1));
    return { folder, found: savedIn(folder), saved: [last - 1, last].filter((day) => day > 0) };
  }

  it("leaves the last checkpoint, before whichever write it dies", () => {
    // Enough writes for the first file, some appends, and a copy.
    for (let count = 0; count < 18; count++) {
      const { found, saved } = killedAt(count);
      expect(found, `write ${count}`).to.eql(saved);
    }
  });

  it("leaves that or none if the write is torn, and the next process carries on", () => {
    for (let count = 0; count < 18; count += 2) {
      const { folder, found, saved } = killedAt(count + 0.5);
      expect(found, `write ${count}`).to.be.deep.oneOf([saved, []]);
      expect(String(write(folder, Infinity).stderr)).not.to.include("could not write");
      expect(savedIn(folder)).to.eql([11, 12]);
    }
  });
});
