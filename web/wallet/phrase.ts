// A member's key as twelve words (BIP-39). Any Ethereum wallet makes the same key of them.
import { getBytes, HDNodeWallet, LangEn, Mnemonic } from "ethers";

export const PHRASE_WORDS = 12;
export const ENTROPY_BYTES = 16;

export interface MemberKey {
  /** Checksummed. */
  address: string;
  privateKey: string;
  words: string[];
  entropy: Uint8Array;
}

export type PhraseFault =
  { fault: "length"; words: number } | { fault: "word"; place: number } | { fault: "checksum" };

export function keyFromEntropy(entropy: Uint8Array): MemberKey {
  const mnemonic = Mnemonic.fromEntropy(entropy);
  const { address, privateKey } = HDNodeWallet.fromMnemonic(mnemonic);
  return { address, privateKey, words: mnemonic.phrase.split(" "), entropy };
}

/** Takes the words as people copy them: with capitals, commas, line breaks or their numbers. */
export function readPhrase(text: string): MemberKey | PhraseFault {
  const words = text.toLowerCase().match(/\p{L}+/gu) ?? [];
  if (words.length !== PHRASE_WORDS) return { fault: "length", words: words.length };
  const unknown = words.findIndex((word) => LangEn.wordlist().getWordIndex(word) < 0);
  if (unknown >= 0) return { fault: "word", place: unknown + 1 };
  const phrase = words.join(" ");
  if (!Mnemonic.isValidMnemonic(phrase)) return { fault: "checksum" };
  return keyFromEntropy(getBytes(Mnemonic.phraseToEntropy(phrase)));
}
