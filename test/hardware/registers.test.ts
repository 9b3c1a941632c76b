import { expect } from "chai";
import { longestAuction } from "../../scripts/bench/hardware-cases.ts";
import { InputError } from "../../server/core/errors.ts";
import { softwareEngine } from "../../server/mechanisms/markets/auction/engine.ts";
import { openCore } from "../../server/orchestrator/hardware/driver.ts";
import { REGISTER, encodeInput } from "../../server/orchestrator/hardware/registers.ts";
import { openVerilatorTransport } from "../../server/orchestrator/hardware/verilator-transport.ts";
import { auctionInput, bidder, lot, times } from "../support/auction-inputs.ts";
import { describeHardware } from "../support/hardware.ts";

const failureOf = (promise) =>
  promise.then(
    () => expect.fail("it succeeded"),
    (error) => error,
  );

describeHardware("the auction core's registers and driver", () => {
  let transport;
  beforeEach(async () => (transport = await openVerilatorTransport()));
  afterEach(() => transport?.close());

  it("runs an auction from the documented addresses alone", async () => {
    const row = (address, words) => words.map((word, field) => [address + 4 * field, word]);
    expect(await transport.read([0x00, 0x04])).to.deep.equal([0x43574101, 0x046432]);
    // The auction that the software's test works by hand.
    await transport.write([
      ...row(0x10, [5, 1, 1, 0, 100]),
      ...row(0x2000, [900, 200, 25, 100]),
      ...row(0x4000, [1, 700, 200, 0, 1, 20, 0x0501]),
      [0x08, 1],
    ]);
    await transport.idle(1000);
    const words = await transport.read([0x0c, 0x24, 0x6000, 0x6004, 0x6008, 0x6020]);
    expect(words).to.deep.equal([2, 4, 0x0400, 700, 143, 0]);
  });

  const badWrites = {
    "51 lots": [0x14, 51],
    "101 bidders": [0x18, 101],
    "no rounds": [0x10, 0],
    "256 rounds": [0x10, 256],
    "a start before the rounds are set": [0x08, 1],
    "a 51st lot": [0x2000 + 50 * 32, 1],
    "a 101st bidder": [0x4000 + 100 * 32, 1],
    "a field that a lot does not have": [0x2010, 1],
    "a register that is only read": [0x0c, 1],
    "an unaligned address": [0x2001, 1],
  };
  for (const [what, write] of Object.entries(badWrites)) {
    it(`answers SLVERR to ${what}`, async () => {
      expect((await failureOf(transport.write([write]))).message).to.include("refused to write");
      expect(await transport.read([0x0c, 0x10, 0x14, 0x18])).to.deep.equal([0, 0, 0, 0]);
    });
  }

  it("answers SLVERR to a part of a word, and keeps the old word", async () => {
    await transport.setStrobes(0b0011);
    const error = await failureOf(transport.write([[REGISTER.seed, 7]]));
    expect(error.message).to.equal("The auction core refused to write address 0x001c.");
    expect(await transport.read([REGISTER.seed])).to.deep.equal([0]);
  });

  it("lets nobody change a running auction or read its sales, and waits for its end", async () => {
    await transport.write([...encodeInput(longestAuction(100, 1)), [REGISTER.start, 1]]);
    expect((await failureOf(transport.write([[0x2000, 5]]))).message).to.include("refused");
    expect((await failureOf(transport.read([0x6000]))).message).to.include("refused");
    const core = await openCore(transport);
    expect(await core.run(auctionInput())).to.deep.equal(await softwareEngine.run(auctionInput()));
  });

  it("fails, and never gives a wrong result, wherever a reset meets the driver", async () => {
    let calls, resetAt;
    const unsteady = {};
    for (const method of ["read", "write", "idle"]) {
      unsteady[method] = async (argument) => {
        if (++calls === resetAt) await transport.reset();
        return transport[method](argument);
      };
    }
    const core = await openCore(unsteady);
    const input = auctionInput();
    calls = 0;
    const expected = await core.run(input);
    const callsInRun = calls;
    // The first two calls are a look at the status and the writing of the input.
    for (resetAt = 3; resetAt <= callsInRun; resetAt++) {
      calls = 0;
      expect((await failureOf(core.run(input))).message).to.match(/was reset|refused/);
    }
    expect(await core.run(input)).to.deep.equal(expected);
  });

  it("names what is past the core's capacity", async () => {
    const core = await openCore(transport);
    const lots = await failureOf(core.run(auctionInput({ lots: times(51, () => lot()) })));
    expect(lots).to.be.instanceOf(InputError);
    expect(lots.message).to.include("lots must be a whole number from 0 to 50, not 51");
    const bidders = await failureOf(core.run(auctionInput({ bidders: times(101, bidder) })));
    expect(bidders.message).to.include("bidders must be a whole number from 0 to 100, not 101");
  });

  it("says so when the simulator has ended", async () => {
    const core = await openCore(transport);
    await transport.close();
    expect((await failureOf(core.run(auctionInput()))).message).to.include("has stopped");
  });
});

describe("the auction core's driver, without a core", () => {
  it("refuses another device or version", async () => {
    const error = await failureOf(openCore({ read: async () => [0x43574102] }));
    expect(error.message).to.include("0x43574102");
  });

  it("gives up on a core that stays busy", async () => {
    const words = { [REGISTER.identity]: 0x43574101, [REGISTER.capacity]: 0x046432 };
    const core = await openCore({ read: async ([at]) => [words[at] ?? 1], idle: async () => {} });
    expect((await failureOf(core.run(auctionInput()))).message).to.include("still busy");
  });

  it("gives the install command where Verilator is missing", async () => {
    const path = process.env.PATH;
    process.env.PATH = import.meta.dirname;
    const error = await failureOf(openVerilatorTransport()).finally(
      () => (process.env.PATH = path),
    );
    expect(error.message).to.include("apt-get install verilator yosys");
  });
});
