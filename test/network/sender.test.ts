import { expect } from "chai";
import { id } from "ethers";
import { Reverted } from "../../server/network/call.ts";
import { openEmbeddedChain } from "../../server/network/embedded/embedded-chain.ts";
import { keyFrom } from "../../server/network/keys/key.ts";
import { Sender } from "../../server/network/sender.ts";

/** Creation code: `mstore8(0, 0x2a); revert(0, 1)`. */
const REVERTS_WITH_42 = "0x602a5f5360015ffd";

describe("a call that the chain refuses", () => {
  for (const untried of [false, true]) {
    it(`gives the contract's reason if it is ${untried ? "untried" : "tried first"}`, async () => {
      const network = await openEmbeddedChain();
      try {
        const sender = new Sender(network, keyFrom(id("a key for this test")));
        const explain = (error) => new Reverted("Explained", JSON.stringify(error.data ?? null));
        const call = { data: REVERTS_WITH_42, untried, explain };
        expect(await sender.send(call).catch(({ message }) => message)).to.include("0x2a");
        expect(await sender.nextNonce()).to.equal(untried ? 1 : 0);
      } finally {
        await network.close();
      }
    });
  }
});
