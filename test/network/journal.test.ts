import { expect } from "chai";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Journal, readJournal } from "../../server/disk/journal.ts";
import { scratchFolder } from "../support/scratch.ts";

const FORMAT = { format: "test", version: 1 };
const RECORDS = [{ n: 1 }, { text: "größer" }, { n: 3 }];

async function written() {
  const file = join(scratchFolder(), "journal");
  const journal = await Journal.open(file, FORMAT, () => undefined);
  for (const record of RECORDS) journal.append(record);
  journal.close();
  return { file, bytes: readFileSync(file) };
}

async function recordsIn(file, format = FORMAT) {
  const records = [];
  await readJournal(file, format, (record) => void records.push(record));
  return records;
}

describe("the journal", () => {
  it("keeps every whole record, wherever its tail is torn, and goes on after them", async () => {
    const { file, bytes } = await written();
    for (let length = bytes.indexOf("\n") + 1; length <= bytes.length; length++) {
      const kept = bytes.subarray(0, length);
      writeFileSync(file, kept);
      const journal = await Journal.open(file, FORMAT, () => undefined);
      journal.append({ next: true });
      journal.close();
      const whole = kept.filter((byte) => byte === 10).length - 1;
      expect(await recordsIn(file)).to.eql([...RECORDS.slice(0, whole), { next: true }]);
    }
  });

  it("names the line of any changed byte, and leaves the file alone", async () => {
    const { file, bytes } = await written();
    for (let index = 0; index < bytes.length; index++) {
      const damaged = Buffer.from(bytes);
      damaged[index] ^= 0x04;
      writeFileSync(file, damaged);
      const line = bytes.subarray(0, index).filter((byte) => byte === 10).length + 1;
      const error = await Journal.open(file, FORMAT, () => undefined).catch((error) => error);
      expect(error.message).to.include(`${file}:${line}: the journal is damaged`);
      expect(readFileSync(file)).to.eql(damaged);
    }
  });

  it("notices a line that is gone", async () => {
    const { file, bytes } = await written();
    writeFileSync(file, bytes.toString().split("\n").toSpliced(2, 1).join("\n"));
    expect((await recordsIn(file).catch((error) => error)).message).to.include(":3: ");
  });

  it("refuses another version by name", async () => {
    const { file } = await written();
    const error = await recordsIn(file, { ...FORMAT, version: 2 }).catch((error) => error);
    expect(error.message).to.include("this is test version 1");
  });
});
