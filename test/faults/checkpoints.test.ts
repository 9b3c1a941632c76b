import { expect } from "chai";
import { spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { seededRandom } from "../../server/mechanisms/random.ts";
import {
  ask,
  filesIn,
  firstStateOf,
  historyOf,
  read,
  replayed,
  withChain,
  write,
} from "../support/embedded.ts";

const SWITCH = import.meta.resolve("../support/kill-switch.ts");
const WRITER = join(import.meta.dirname, "../support/chain-writer.ts");
const BLOCKS = 7;

const everythingOn = async (chain) => ({
  history: await historyOf(chain),
  slots: await Promise.all(Array.from({ length: BLOCKS + 2 }, (_, slot) => read(chain, slot))),
});

/** A reader and a writer see what a plain replay sees, and the writer leaves a sound checkpoint. */
async function expectUnharmed({ journal }) {
  const expected = await replayed(journal, everythingOn);
  expect(await withChain({ journal, readOnly: true }, everythingOn)).to.eql(expected);
  await withChain({ journal });
  await withChain({ journal, readOnly: true }, async (chain) => {
    expect(await everythingOn(chain)).to.eql(expected);
    expect(await firstStateOf(chain)).to.equal(Number(await ask(chain, "eth_blockNumber")));
  });
  return expected;
}

async function chainOf(blocks, files = filesIn(), offset = 0) {
  await withChain({ journal: files.journal, checkpointEvery: 3 }, async (chain) => {
    for (let block = 1; block <= blocks; block++) await write(chain, [[block, block + offset]]);
  });
  return files;
}

function flip(file, at) {
  const bytes = readFileSync(file);
  bytes[at] ^= 0x01;
  writeFileSync(file, bytes);
}

describe("the embedded chain's cache", () => {
  let sound;
  const copy = () => {
    const files = filesIn();
    cpSync(sound.folder, files.folder, { recursive: true });
    return files;
  };

  before(async () => {
    sound = await chainOf(BLOCKS);
  });

  it("loses nothing to a kill at any write of a block and its checkpoint", async () => {
    let [kills, drafts] = [0, 0];
    for (; ; kills++) {
      const files = copy();
      const env = { ...process.env, KILL_AT: `${kills}.5` };
      const args = ["--import", SWITCH, WRITER, files.journal, String(BLOCKS + 1)];
      const { signal, stdout, stderr } = spawnSync(process.execPath, args, { env });
      if (existsSync(`${files.checkpoint}.draft`)) drafts++;
      const { slots } = await expectUnharmed(files);
      expect(slots.slice(2, -1)).to.eql([2, 3, 4, 5, 6, 7]);
      if (signal === "SIGKILL") continue;
      expect([String(stdout), slots.at(-1)], String(stderr)).to.eql(["8\n", 8]);
      break;
    }
    expect(kills).to.be.at.least(6);
    expect(drafts).to.be.at.least(2);
  });

  for (const name of ["checkpoint", "archive"]) {
    it(`changes no result when its ${name} is altered, cut short or gone`, async () => {
      const { size } = statSync(sound[name]);
      const random = seededRandom(12);
      const places = Array.from({ length: 12 }, () => Math.floor(random.uniform(0, size)));
      const harms = [
        ...[0, size - 1, ...places].map((at) => (file) => flip(file, at)),
        ...[0, size >> 1, size - 1].map((length) => (file) => truncateSync(file, length)),
        (file) => rmSync(file),
      ];
      for (const harm of harms) {
        const files = copy();
        harm(files[name]);
        await expectUnharmed(files);
      }
    });
  }

  it("changes no result when it is another chain's, in whole or in part", async () => {
    const other = await chainOf(BLOCKS, filesIn(), 100);
    for (const names of [["checkpoint"], ["archive"], ["checkpoint", "archive"]]) {
      const files = copy();
      for (const name of names) cpSync(other[name], files[name]);
      expect((await expectUnharmed(files)).slots[2]).to.equal(2);
    }
  });

  it("follows a journal that is restored from a backup, older or newer", async () => {
    const [older, newer] = [await chainOf(1, copy(), 100), copy()];
    cpSync(older.journal, newer.journal);
    cpSync(sound.journal, older.journal);
    expect((await expectUnharmed(older)).history).to.eql(await replayed(sound.journal, historyOf));
    expect(await withChain({ ...newer, readOnly: true }, firstStateOf)).to.equal(BLOCKS);
    await expectUnharmed(newer);
  });

  it("hides no damage to the journal before it", async () => {
    const { journal } = copy();
    flip(journal, readFileSync(journal).indexOf("transaction") + 40);
    for (const readOnly of [true, false]) {
      const error = await withChain({ journal, readOnly }).catch((error) => error);
      expect(error.message).to.include(`${journal}:2: the journal is damaged here`);
    }
  });
});
