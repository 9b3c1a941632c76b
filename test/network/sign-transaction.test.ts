import { expect } from "chai";
import { hexlify, id, keccak256, Wallet } from "ethers";
import fc from "fast-check";
import { keyFrom } from "../../server/network/keys/key.ts";
import { signTransaction } from "../../server/network/sign-transaction.ts";

describe("signing a transaction", () => {
  it("gives the bytes and the hash that ethers does", async () => {
    const wallet = new Wallet(id("a key for this test"));
    const amount = fc.bigInt(0n, 10n ** 20n);
    const transactions = fc.record({
      chainId: fc.integer({ min: 1, max: 2 ** 31 - 1 }),
      nonce: fc.nat(),
      gasLimit: fc.nat(),
      to: fc.constantFrom(undefined, wallet.address, `0x${"1".padStart(40, "0")}`),
      data: fc.option(fc.uint8Array({ maxLength: 300, size: "max" }).map(hexlify), {
        nil: undefined,
      }),
      value: fc.option(amount, { nil: undefined }),
      fees: fc.oneof(
        amount.map((gasPrice) => ({ type: 0, gasPrice })),
        amount.map((tip) => ({ type: 2, maxPriorityFeePerGas: tip, maxFeePerGas: 3n * tip })),
      ),
    });
    const agrees = async ({ fees, ...rest }) => {
      const serialized = await wallet.signTransaction({ ...rest, ...fees });
      const signed = signTransaction(keyFrom(wallet.privateKey), { ...rest, fees });
      expect(signed).to.eql({ serialized, hash: keccak256(serialized) });
    };
    await fc.assert(fc.asyncProperty(transactions, agrees), { seed: 1, numRuns: 200 });
  });
});
