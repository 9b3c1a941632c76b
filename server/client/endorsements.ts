import { Signature } from "ethers";
import type { MemberNumber } from "../mechanisms/markets/market.ts";

/** An orchestrator's signature on a result, in the compact form of ERC-2098. */
export interface Endorsement {
  member: MemberNumber;
  r: string;
  vs: string;
}

/** Gives the address behind a signature of 64 or 65 bytes, or undefined if it is not one. */
export type Recover = (digest: string, signature: string) => string | undefined;

export function compact(signature: string): string {
  return Signature.from(signature).compactSerialized;
}

export function toEndorsement(member: MemberNumber, signature: string): Endorsement {
  const { r, yParityAndS } = Signature.from(signature);
  return { member, r, vs: yParityAndS };
}

export function signatureOf({ r, vs }: Endorsement): string {
  return r + vs.slice(2);
}
