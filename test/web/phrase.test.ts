import { expect } from "chai";
import fc from "fast-check";
import { keyFromEntropy, readPhrase } from "../../web/wallet/phrase.ts";

/** The phrase of Hardhat's and Anvil's accounts, and the first of those. */
const KNOWN = `${"test ".repeat(11)}junk`;
const ADDRESS = "0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266";

describe("a recovery phrase", () => {
  it("gives the key that other wallets make of it", () => {
    expect(readPhrase(KNOWN).address).to.equal(ADDRESS);
  });

  it("is read back however it was copied", () => {
    const entropy = fc.uint8Array({ minLength: 16, maxLength: 16 });
    const property = fc.property(entropy, fc.constantFrom(" ", ", ", "\r\n"), (bytes, gap) => {
      const { words } = keyFromEntropy(bytes);
      const copied = words.map((word, index) => `${index + 1}. ${word.toUpperCase()}`).join(gap);
      expect([...readPhrase(copied).entropy]).to.eql([...bytes]);
    });
    fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: 5 });
  });

  it("says what is wrong with a slip", () => {
    expect(readPhrase("")).to.eql({ fault: "length", words: 0 });
    expect(readPhrase(`${KNOWN} test`)).to.eql({ fault: "length", words: 13 });
    expect(readPhrase(KNOWN.replace("junk", "junck"))).to.eql({ fault: "word", place: 12 });
    expect(readPhrase("abandon ".repeat(12))).to.eql({ fault: "checksum" });
  });
});
