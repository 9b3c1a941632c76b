// How a passkey opens a member's key.
//
// Where it has the PRF extension, a new key is computed from it. Nothing is stored, and the passkey
// opens that key on every device that it syncs to. Any other key, from a recovery phrase or beside a
// passkey without PRF, is encrypted under the passkey's secret and kept in this browser.
import { getBytes, hexlify } from "ethers";
import { CommonwattError } from "../../server/core/errors.ts";
import { t } from "../text/language.ts";
import { randomBytes } from "./passkey.ts";
import type { Passkey } from "./passkey.ts";
import { ENTROPY_BYTES, keyFromEntropy } from "./phrase.ts";
import type { MemberKey } from "./phrase.ts";

interface Sealed {
  under: "computed" | "handle";
  iv: string;
  entropy: string;
}

const placeOf = ({ id }: Passkey): string => `commonwatt.v1.sealed.${id}`;
const bytesOf = (hex: string): Uint8Array<ArrayBuffer> => new Uint8Array(getBytes(hex));

export async function newKey(passkey: Passkey): Promise<MemberKey> {
  if (passkey.computed) return keyFromEntropy(passkey.computed.slice(0, ENTROPY_BYTES));
  const key = keyFromEntropy(randomBytes(ENTROPY_BYTES));
  await sealKey(passkey, key);
  return key;
}

export async function sealKey(passkey: Passkey, { entropy }: MemberKey): Promise<void> {
  const under = passkey.computed ? "computed" : "handle";
  const iv = randomBytes(12);
  const cipher = await cipherOf(passkey[under]);
  const bytes = await crypto.subtle.encrypt({ name: "AES-GCM", iv }, cipher, entropy.slice());
  const sealed: Sealed = { under, iv: hexlify(iv), entropy: hexlify(new Uint8Array(bytes)) };
  localStorage.setItem(placeOf(passkey), JSON.stringify(sealed));
  // Asks the browser not to clear this to make room.
  void navigator.storage?.persist?.();
}

export async function openKey(passkey: Passkey): Promise<MemberKey> {
  const stored = localStorage.getItem(placeOf(passkey));
  if (!stored && passkey.computed) return newKey(passkey);
  try {
    const { under, iv, entropy } = JSON.parse(stored!) as Sealed;
    const cipher = await cipherOf(passkey[under]);
    const algorithm = { name: "AES-GCM", iv: bytesOf(iv) };
    return keyFromEntropy(
      new Uint8Array(await crypto.subtle.decrypt(algorithm, cipher, bytesOf(entropy))),
    );
  } catch {
    throw new CommonwattError(t("passkey.noKeyHere"));
  }
}

function cipherOf(secret: Passkey["computed"]): Promise<CryptoKey> {
  return crypto.subtle.importKey("raw", secret!, "AES-GCM", false, ["encrypt", "decrypt"]);
}
