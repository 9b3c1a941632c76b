import { expect } from "chai";
import { getBytes, hexlify, Interface } from "ethers";
import fc from "fast-check";
import { callEncoder } from "../../server/client/contracts/encode-call.ts";
import { bytesOfHex } from "../../server/client/contracts/hex.ts";

const bytes = fc.uint8Array({ maxLength: 70, size: "max" }).map(hexlify);
const anyCase = fc.oneof(
  bytes,
  bytes.map((hex) => `0x${hex.slice(2).toUpperCase()}`),
);

describe("encoding a large call", () => {
  const abi = new Interface([
    "function f(uint8 gate, (int32 low, bool set) fixed, (bytes legs, int32[] prices, (uint8 id, bytes fills)[] orders, string note) page, bytes[2] pair)",
  ]);
  const [small, price] = [fc.nat(255), fc.integer()];
  const page = fc.record({
    legs: anyCase,
    prices: fc.array(price),
    orders: fc.array(fc.record({ id: small, fills: bytes })),
    note: fc.string(),
  });

  it("gives the bytes that ethers does", () => {
    const fixed = fc.record({ low: price, set: fc.boolean() });
    const agrees = (values) => {
      expect(callEncoder(abi)("f", values)).to.equal(abi.encodeFunctionData("f", values));
    };
    const calls = fc.tuple(small, fixed, page, fc.tuple(bytes, bytes));
    fc.assert(fc.property(calls, agrees), { seed: 1, numRuns: 50 });
  });

  it("refuses what does not fit its type, however deep", () => {
    const encode =
      (order, prices = []) =>
      () => {
        const page = { legs: "0x", prices, orders: [order], note: "" };
        return callEncoder(abi)("f", [0, { low: 0, set: true }, page, ["0x", "0x"]]);
      };
    expect(encode({ id: 255, fills: "0x12" })).not.to.throw();
    expect(encode({ id: 256, fills: "0x12" })).to.throw("out-of-bounds");
    expect(encode({ id: 1, fills: "0x" }, [1, 2 ** 31])).to.throw("out-of-bounds");
    for (const fills of ["0x1", "0xzz", "12", undefined]) {
      expect(encode({ id: 1, fills })).to.throw("invalid BytesLike");
    }
  });
});

describe("reading hex", () => {
  it("gives the bytes that ethers does, and refuses what it refuses", () => {
    const agrees = (hex) => void expect(bytesOfHex(hex)).to.eql(getBytes(hex));
    fc.assert(fc.property(anyCase, agrees), { seed: 1 });
    for (const hex of ["0x1", "0xzz", "12"]) expect(() => bytesOfHex(hex)).to.throw();
  });
});
