// A passkey as the keeper of a secret. Nothing that it signs is used or sent: the service knows a
// member only by the Ethereum key that this secret opens.
import { CommonwattError } from "../../server/core/errors.ts";
import { t } from "../text/language.ts";

type Bytes = Uint8Array<ArrayBuffer>;

export interface Passkey {
  id: string;
  /** From the PRF extension, where there is one. Only the passkey can compute it. */
  computed: Bytes | undefined;
  /** Random, and given back with every use. Whoever syncs the passkey may be able to read it. */
  handle: Bytes;
}

/** Changing it would change every member's key. */
const PRF = { prf: { eval: { first: new TextEncoder().encode("commonwatt member key 1") } } };
const ES256 = -7;
const RS256 = -257;

export function randomBytes(length: number): Bytes {
  return crypto.getRandomValues(new Uint8Array(length));
}

/** Why this page can have no passkey, if it cannot. */
export function passkeyObstacle(): "loopback" | "address" | "browser" | undefined {
  const { hostname } = location;
  if (["127.0.0.1", "[::1]"].includes(hostname)) return "loopback";
  if (!isSecureContext || /^([\d.]+|\[.*\])$/.test(hostname)) return "address";
  return "PublicKeyCredential" in window ? undefined : "browser";
}

/** @param name What the device's list of passkeys calls it. */
export async function createPasskey(name: string): Promise<Passkey> {
  const handle = randomBytes(32);
  const credential = await answerOf(
    navigator.credentials.create({
      publicKey: {
        rp: { name: "Commonwatt" },
        user: { id: handle, name, displayName: name },
        challenge: randomBytes(32),
        pubKeyCredParams: [ES256, RS256].map((alg) => ({ type: "public-key", alg })),
        authenticatorSelection: { residentKey: "required", userVerification: "required" },
        extensions: PRF,
      },
    }),
  );
  const computed = computedBy(credential);
  // Some authenticators compute only when they are used, and not when they are made.
  if (!computed && credential.getClientExtensionResults().prf?.enabled) {
    return { ...(await askPasskey(credential.id)), handle };
  }
  return { id: credential.id, computed, handle };
}

/** Without an id, the device offers all that it has for this site. */
export async function askPasskey(id?: string): Promise<Passkey> {
  const credential = await answerOf(
    navigator.credentials.get({
      publicKey: {
        challenge: randomBytes(32),
        allowCredentials: id ? [{ type: "public-key", id: fromBase64Url(id) }] : [],
        userVerification: "required",
        extensions: PRF,
      },
    }),
  );
  const { userHandle } = credential.response as AuthenticatorAssertionResponse;
  const handle = new Uint8Array(userHandle ?? new ArrayBuffer(0));
  return { id: credential.id, computed: computedBy(credential), handle };
}

function computedBy(credential: PublicKeyCredential): Bytes | undefined {
  const first = credential.getClientExtensionResults().prf?.results?.first;
  return first && new Uint8Array(first as ArrayBuffer);
}

/** So that no site can probe for passkeys, a browser says the same of a refusal and of having none. */
async function answerOf(asked: Promise<Credential | null>): Promise<PublicKeyCredential> {
  const credential = await asked.catch((error: Error) => {
    if (error.name !== "NotAllowedError") throw error;
  });
  if (!credential) throw new CommonwattError(t("passkey.unanswered"));
  return credential as PublicKeyCredential;
}

function fromBase64Url(text: string): Bytes {
  const binary = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  return Uint8Array.from(binary, (character) => character.charCodeAt(0));
}
