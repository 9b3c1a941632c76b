import { expect } from "chai";
import { concat, Contract, hexlify, id, TypedDataEncoder, ZeroAddress } from "ethers";
import fc from "fast-check";
import { compile } from "../../scripts/tasks/contracts/solc.ts";
import { readerOf } from "../../server/client/contracts/bindings.ts";
import {
  packFills,
  packLegs,
  packLines,
  unpackFilled,
  unpackPlaced,
} from "../../server/client/contracts/packing.ts";
import { attestationMessage, orderMessage } from "../../server/client/contracts/typed-data.ts";
import { worstCostUp } from "../../server/client/orders.ts";
import { SIDES } from "../../server/mechanisms/markets/market.ts";
import { openEmbeddedChain } from "../../server/network/embedded/embedded-chain.ts";
import { keyFrom } from "../../server/network/keys/key.ts";
import { Sender } from "../../server/network/sender.ts";

const ADDRESSES = { version: 2, chainId: 1, exchange: ZeroAddress, ledger: ZeroAddress };
const INT32_MAX = 2 ** 31 - 1;

const unsigned = (bits) => fc.integer({ min: 0, max: 2 ** bits - 1 });
const bytes = (length) => fc.uint8Array({ minLength: length, maxLength: length }).map(hexlify);
const some = (item) => fc.array(item, { minLength: 1, maxLength: 4 });
const price = fc.integer({ min: -INT32_MAX - 1, max: INT32_MAX });
const money = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n);
const plain = (fields) => fc.record(fields, { noNullPrototype: true });

const leg = plain({
  slot: unsigned(16),
  side: fc.constantFrom(...SIDES),
  wh: unsigned(32),
  limitMicros: price,
});
const fill = plain({
  slot: unsigned(16),
  otherOrder: unsigned(32),
  wh: unsigned(32),
  priceMicros: price,
});
const line = plain({
  member: unsigned(32),
  importWh: unsigned(40),
  exportWh: unsigned(40),
  missingSlots: unsigned(16),
  ceilingMicros: money,
  billMicros: money,
  commitment: bytes(32),
});

const holds = (...args) => fc.assert(fc.asyncProperty(...args), { numRuns: 40 });

describe("packed encodings, in Solidity and in TypeScript", () => {
  let network, codecs;

  before(async () => {
    const { abi, bytecode } = compile("test/contracts/support/Codecs.sol", "Codecs");
    network = await openEmbeddedChain();
    const { contractAddress } = await new Sender(network, keyFrom(id("codecs"))).send({
      data: bytecode,
    });
    codecs = new Contract(contractAddress, abi, readerOf(network.rpc));
  });
  after(() => network.close());

  it("agree on each leg and its worst cost", () =>
    holds(some(leg), async (legs) => {
      for (const [index, each] of legs.entries()) {
        const fields = [
          each.slot,
          SIDES.indexOf(each.side),
          each.wh,
          each.limitMicros,
          worstCostUp([each]),
        ];
        expect([...(await codecs.leg(packLegs(legs), index))]).to.deep.equal(fields.map(BigInt));
      }
    }));

  it("hash packed legs as ethers hashes the list that a wallet shows", () =>
    holds(some(leg), async (legs) => {
      const { types, value } = orderMessage(ADDRESSES, { gate: "day-ahead", legs });
      const expected = TypedDataEncoder.from(types).encodeData("Leg[]", value.legs);
      expect(await codecs.legsHash(packLegs(legs))).to.equal(expected);
    }));

  it("agree on each line and on what its meter key signs", () =>
    holds(
      some(line),
      unsigned(24),
      unsigned(32),
      unsigned(32),
      async (lines, day, revision, replaces) => {
        for (const [index, each] of lines.entries()) {
          const { types, value } = attestationMessage(ADDRESSES, { day, revision, replaces }, each);
          const read = await codecs.line(packLines(lines), index, day, [revision, replaces]);
          expect(read.toArray(true)).to.deep.equal([
            [each.member, each.importWh, each.exportWh, each.missingSlots].map(BigInt),
            each.ceilingMicros,
            each.billMicros,
            TypedDataEncoder.from(types).hash(value),
          ]);
        }
      },
    ));

  it("agree on the energy and cost of fills", () => {
    const slots = [0, 255, 299];
    const within = plain({
      slot: fc.constantFrom(...slots),
      otherOrder: unsigned(32),
      wh: unsigned(30),
      priceMicros: price.filter((micros) => micros < INT32_MAX - 2 ** 16),
    });
    return holds(some(within), fc.boolean(), unsigned(16), async (fills, buys, fee) => {
      const [side, limitMicros, sign] = buys
        ? ["bid", INT32_MAX, 1n]
        : ["offer", -INT32_MAX - 1, -1n];
      const legs = slots.map((slot) => ({ slot, side, wh: 2 ** 32 - 1, limitMicros }));
      const netWh = new Array(300).fill(0n);
      let cost = 0n;
      for (const { slot, wh, priceMicros } of fills) {
        netWh[slot] += sign * BigInt(wh);
        cost += (sign * BigInt(wh) * BigInt(priceMicros)) / 1000n;
        if (buys) cost += (BigInt(wh) * BigInt(fee)) / 1000n;
      }
      const sorted = packFills(fills.toSorted((a, b) => a.slot - b.slot));
      expect((await codecs.tallied(packLegs(legs), sorted, fee)).toArray(true)).to.deep.equal([
        cost,
        netWh,
      ]);
    });
  });

  it("agree on the records of placed orders", () =>
    holds(
      some(plain({ member: unsigned(24), nonce: unsigned(24), legs: some(leg) })),
      async (orders) => {
        const records = orders.map(({ member, nonce, legs }) =>
          codecs.placed(member, nonce, packLegs(legs)),
        );
        expect(unpackPlaced(concat(await Promise.all(records)))).to.deep.equal(orders);
      },
    ));

  it("agree on the records of filled orders", () => {
    const filled = plain({
      order: unsigned(32),
      fills: some(fill),
      signature: fc.oneof(bytes(0), bytes(65)),
    });
    return holds(some(filled), async (orders) => {
      const records = orders.map(({ order, fills, signature }) =>
        codecs.filled(order, packFills(fills), signature),
      );
      expect(unpackFilled(concat(await Promise.all(records)))).to.deep.equal(orders);
    });
  });
});
