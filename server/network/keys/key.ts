import { getAddress, keccak256 } from "ethers";
import { createHmac } from "node:crypto";
import secp256k1 from "secp256k1";
import "../fast-keccak.ts";

/** A private key that can be used but not read, so it cannot end up in a log or on the wire. */
export interface Key {
  readonly address: string;
  /** Signs a 32-byte digest. Gives 65 bytes: r, s and v. */
  sign(digest: string): string;
  /** 32 bytes that only this key can derive, the same for the same label. */
  secretFor(label: string): string;
}

const HALF_ORDER = 0x7fffffffffffffffffffffffffffffff5d576e7357a4501ddfe92f46681b20a0n;

const bytesOf = (hex: string): Buffer => Buffer.from(hex.slice(2), "hex");

function addressOf(publicKey: Uint8Array): string {
  return getAddress(keccak256(publicKey.subarray(1)).slice(-40));
}

export function keyFrom(privateKey: string): Key {
  const secret = bytesOf(privateKey);
  return {
    address: addressOf(secp256k1.publicKeyCreate(secret, false)),
    sign(digest) {
      const { signature, recid } = secp256k1.ecdsaSign(bytesOf(digest), secret);
      return `0x${Buffer.from(signature).toString("hex")}${(27 + recid).toString(16)}`;
    },
    secretFor: (label) => `0x${createHmac("sha256", secret).update(label).digest("hex")}`,
  };
}

/** Recovers with libsecp256k1. Like the contracts, it refuses the mirror image of a signature. */
export function recoverNatively(digest: string, signature: string): string | undefined {
  if (!/^0x([0-9a-f]{128}|[0-9a-f]{128}1[bc])$/i.test(signature)) return undefined;
  const bytes = bytesOf(signature);
  const parity = bytes.length === 65 ? bytes[64]! - 27 : bytes[32]! >> 7;
  if (bytes.length === 64) bytes[32]! &= 0x7f;
  if (BigInt(`0x${bytes.toString("hex", 32, 64)}`) > HALF_ORDER) return undefined;
  try {
    return addressOf(secp256k1.ecdsaRecover(bytes.subarray(0, 64), parity, bytesOf(digest), false));
  } catch {
    return undefined;
  }
}
