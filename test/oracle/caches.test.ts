import { expect } from "chai";
import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import {
  communityOf,
  loadCommunity,
  openCommunityFile,
} from "../../server/community/load-community.ts";
import { daysBetween } from "../../server/core/calendar.ts";
import { Cache } from "../../server/disk/cache.ts";
import { seededRandom } from "../../server/mechanisms/random.ts";
import { isChecked } from "../../server/oracle/checked-days.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { readBillsBack } from "../../server/reports/bills/read-back.ts";
import { ReadingsCache } from "../../server/state/readings-cache.ts";
import { edit, oracleFor, smallExample, workedExample } from "../support/communities.ts";
import { scratchFolder } from "../support/scratch.ts";

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));

describe("the cache", () => {
  const value = { micros: 5n, byMember: new Map([[1, [3, null]]]) };

  it("finds a value only under its own name and inputs", () => {
    const folder = scratchFolder();
    const cache = new Cache(folder);
    cache.write("a/one", [1n, new Map([[1, 2]])], value);
    expect(cache.read("a/one", [1n, new Map([[1, 2]])])).to.eql(value);
    expect(cache.read("a/one", [1n, new Map([[1, 3]])])).to.equal(undefined);
    expect(cache.read("a/one", [2n, new Map([[1, 2]])])).to.equal(undefined);
    cpSync(join(folder, "a/one"), join(folder, "a/two"));
    expect(cache.read("a/two", [1n, new Map([[1, 2]])])).to.equal(undefined);
  });

  it("finds nothing in a file that is cut short anywhere, or has any byte changed", () => {
    const folder = scratchFolder();
    const cache = new Cache(folder);
    cache.write("entry", "inputs", value);
    const whole = readFileSync(join(folder, "entry"));
    for (let at = 0; at < whole.length; at++) {
      for (const bytes of [whole.subarray(0, at), whole.with(at, whole[at] ^ 1)]) {
        writeFileSync(join(folder, "entry"), bytes);
        expect(cache.read("entry", "inputs"), `byte ${at}`).to.equal(undefined);
      }
    }
  });
});

describe("cached readings", () => {
  const load = async (folder, state) => {
    const cache = new ReadingsCache(state);
    const community = await communityOf(await openCommunityFile(folder), cache);
    cache.save();
    cache.prune();
    return community;
  };
  const contentOf = ({ members, period, warnings }) => ({
    period,
    warnings,
    readings: daysBetween(period.first - 1, period.last + 1).map((day) =>
      members.map((member) => member.readingsOn(day)),
    ),
  });
  const example = async () => [await smallExample({ members: 2, days: 50 }), scratchFolder()];
  const changeReading = (folder) =>
    edit(join(folder, "meters/home-01.csv"), (text) => text.replace(/(T12.*?,)\d/, "$17"));

  it("are those of the files, through changes to the files and damage to the cache", async () => {
    const [folder, state] = await example();
    const settings = (change) => edit(join(folder, "community.yaml"), change);
    const random = seededRandom(1);
    const damage = () => {
      const files = filesIn(state);
      for (const file of files.filter(() => random.int(0, 2) === 0)) {
        const [own, other] = [file, files[random.int(0, files.length - 1)]].map((each) =>
          readFileSync(each),
        );
        writeFileSync(file, random.int(0, 1) ? other : own.subarray(0, own.length >> 1));
      }
    };
    const changes = [
      () => undefined,
      () => undefined,
      damage,
      () => changeReading(folder),
      () => settings((text) => text.replace("slotMinutes: 60", "slotMinutes: 30")),
      () => {
        cpSync(join(folder, "meters/home-02.csv"), join(folder, "later.csv"));
        settings((text) => text.replace("meters/home-01.csv", "[$&, later.csv]"));
      },
      damage,
      () => undefined,
    ];
    for (const change of changes) {
      change();
      expect(contentOf(await load(folder, state))).to.eql(contentOf(await loadCommunity(folder)));
    }
    expect((await load(folder, state)).warnings.join()).to.match(/later.csv:2: corrects/);
    expect(readdirSync(join(state, "cache/readings"))).to.have.length(2);
  });

  it("outlast a cache that is deleted in use, or that cannot be written", async () => {
    const [folder, state] = await example();
    const expected = contentOf(await loadCommunity(folder));
    const community = await load(folder, state);
    rmSync(join(state, "cache"), { recursive: true });
    writeFileSync(join(state, "cache"), "not a folder");
    expect(contentOf(community)).to.eql(expected);
    expect(contentOf(await load(folder, state))).to.eql(expected);
  });

  it("never mix two versions of a file", async () => {
    const [folder, state] = await example();
    const expected = contentOf(await loadCommunity(folder));
    const community = await load(folder, state);
    changeReading(folder);
    expect(contentOf(community)).to.eql(expected);
    rmSync(join(state, "cache"), { recursive: true });
    expect(() => contentOf(community)).to.throw(/changed while it was in use.*home-01.csv/);
  });

  it("are found again, and so not written again", async () => {
    const [folder, state] = await example();
    await load(folder, state);
    for (const file of filesIn(state)) utimesSync(file, 0, 0);
    contentOf(await load(folder, state));
    expect(new Set(filesIn(state).map((file) => statSync(file).mtimeMs))).to.eql(new Set([0]));
  });

  it("are not written before they are saved", async () => {
    const state = join(scratchFolder(), "state");
    await communityOf(await openCommunityFile(workedExample()), new ReadingsCache(state));
    expect(existsSync(state)).to.equal(false);
  });
});

describe("a day that has been checked", () => {
  let folder, oracle, days, warnings, hosted;
  /** The days about which meter keys were asked. */
  let asked;
  const intercept = (overrides = () => ({})) => {
    oracle.orchestrators = (member, key) => {
      const device = hosted(member, key);
      const attest = (call) => (asked.add(call.day), device.attest(call));
      const endorseSettlement = (call) => device.endorseSettlement(call);
      return device && { isHosted: true, attest, endorseSettlement, ...overrides(member, attest) };
    };
  };
  const run = async (options) => {
    asked = new Set();
    warnings.length = 0;
    oracle.community = await loadCommunity(folder);
    await runDays(oracle, days, options);
    return [...asked];
  };
  const importOf = async (id) =>
    (await readBillsBack(oracle, days)).members.find((member) => member.id === id).importWh;
  const setNoon = (id, reading) =>
    edit(join(folder, `${id}.csv`), (text) => text.replace(/(06-03T12:00,).*/, `$1${reading}`));

  before(async () => {
    folder = workedExample({ days: ["2025-06-02", "2025-06-03"] });
    ({ oracle, days, warnings } = await oracleFor(folder));
    hosted = oracle.orchestrators;
  });
  beforeEach(async () => {
    intercept();
    await run();
  });
  after(() => oracle.close());

  it("is not checked again, unless that is asked for or the note is gone", async () => {
    expect(await run()).to.eql([]);
    expect(await run({ recompute: true })).to.eql(days);
    rmSync(join(oracle.state.paths.cache, "days"), { recursive: true });
    expect(await run()).to.eql(days);
    expect(await run()).to.eql([]);
  });

  it("is corrected when a reading changes, and again when it changes back", async () => {
    expect(await importOf("small")).to.equal(2000);
    const undo = setNoon("small", "1.5,0");
    expect(await run()).to.eql([days[1]]);
    expect(await importOf("small")).to.equal(2500);
    undo();
    expect(await run()).to.eql([days[1]]);
    expect(await importOf("small")).to.equal(2000);
  });

  it("is corrected when a membership changes", async () => {
    const undo = edit(join(folder, "community.yaml"), (text) =>
      text.replace('"id": "large",', '$& "left": "2025-06-02",'),
    );
    await run();
    expect(await importOf("large")).to.equal(3000);
    undo();
    await run();
    expect(await importOf("large")).to.equal(6000);
  });

  it("is warned of in every run while its tariff differs or its readings have gaps", async () => {
    const undo = [
      edit(join(folder, "community.yaml"), (text) => text.replace("0.3", "0.4")),
      edit(join(folder, "small.csv"), (text) => text.replace(/.*06-03T05.*\n/, "")),
    ];
    for (let again = 0; again < 2; again++) {
      await run();
      expect(warnings).to.have.length(2);
      expect(warnings[0]).to.contain("the tariff and rules already on the chain apply");
      expect(warnings[1]).to.contain("2025-06-03: small's settled readings stand");
    }
    for (const each of undo) each();
  });

  it("is checked in every run while a member's own device is connected", async () => {
    intercept((member) => ({ isHosted: member !== 2 }));
    expect(await run()).to.eql(days);
    expect(await run()).to.eql(days);
  });

  it("is checked again if a key failed to answer", async () => {
    const undo = setNoon("small", "1.5,0");
    intercept((member) => (member === 2 ? { attest: () => Promise.reject(new Error("no")) } : {}));
    await run();
    expect(await importOf("small")).to.equal(2000);
    intercept();
    await run();
    expect(await importOf("small")).to.equal(2500);
    undo();
  });

  it("is checked again if readings came in while it was", async () => {
    const undo = setNoon("small", "1.5,0");
    const later = await loadCommunity(folder);
    undo();
    intercept((_member, attest) => ({
      attest(call) {
        oracle.community = later;
        return attest(call);
      },
    }));
    asked = new Set();
    await runDays(oracle, [days[1]], { recompute: true });
    expect(isChecked(oracle, days[1])).to.equal(false);
  });
});
