import { keccak256 } from "ethers";

/** The three of 2,048 bits that an address or a topic sets (Yellow Paper, section 4.4.1). */
function bitsOf(value: string): bigint {
  const hash = keccak256(value);
  const bitAt = (at: number): bigint => 1n << (BigInt(`0x${hash.slice(at, at + 4)}`) % 2048n);
  return bitAt(2) | bitAt(6) | bitAt(10);
}

/** Tells from a block's Bloom filter whether it may have a log with one value of each choice. */
export function bloomTest(choices: readonly (readonly string[])[]): (bloom: string) => boolean {
  const masks = choices.map((values) => values.map(bitsOf));
  return (bloom) => {
    const bits = BigInt(bloom);
    return bits !== 0n && masks.every((some) => some.some((mask) => (bits & mask) === mask));
  };
}
