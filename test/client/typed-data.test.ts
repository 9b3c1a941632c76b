import { expect } from "chai";
import { id, TypedDataEncoder } from "ethers";
import fc from "fast-check";
import "../../server/network/fast-keccak.ts";
import { digestOf, orderMessage } from "../../server/client/contracts/typed-data.ts";

const ADDRESSES = { chainId: 100, exchange: `0x${"12".repeat(20)}` };
const uint = (bits) => fc.integer({ min: 0, max: 2 ** bits - 1 });
const leg = fc.record({
  slot: uint(16),
  side: fc.constantFrom("bid", "offer", "cut"),
  wh: uint(32),
  limitMicros: fc.integer(),
});
const order = fc.record({
  member: uint(24),
  day: uint(24),
  gate: fc.constantFrom("day-ahead", "week-ahead"),
  nonce: uint(24),
  legs: fc.array(leg),
});

describe("an order's digest", () => {
  it("uses Keccak-256, and not SHA-3", () => {
    expect(id("")).to.equal("0xc5d2460186f7233c927e7db2dcc703c0e500b653ca82273b7bfad8045d85a470");
  });

  it("is what a wallet signs", () => {
    fc.assert(
      fc.property(order, (each) => {
        const message = orderMessage(ADDRESSES, each);
        const { domain, types, value } = message;
        expect(digestOf(message)).to.equal(TypedDataEncoder.hash(domain, types, value));
      }),
    );
  });

  it("refuses a field that the contract's types cannot hold", () => {
    const [sound] = fc.sample(order, 1);
    const flaws = [
      { wh: 2 ** 32 },
      { wh: -1 },
      { wh: 0.5 },
      { wh: "1" },
      { side: "swap" },
      { limitMicros: 2 ** 31 },
    ];
    for (const flaw of flaws) {
      const legs = [{ slot: 0, side: "bid", wh: 1, limitMicros: 1, ...flaw }];
      expect(() => digestOf(orderMessage(ADDRESSES, { ...sound, legs }))).to.throw(
        "an order holds",
      );
    }
  });
});
