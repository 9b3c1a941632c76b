import { HDNodeWallet } from "ethers";
import { InputError } from "../../core/errors.ts";
import type { Network } from "../network.ts";
import { keyFrom } from "./key.ts";
import type { Key } from "./key.ts";

/** The keys that the operator's machine holds. Members who keep their own have none here. */
export interface Keyring {
  operator: Key;
  /** Pays for relaying. It has no power, so it can live on a server. */
  oracle: Key;
  /** Signs readings for members who name it in place of a device. */
  metering: Key | undefined;
  wallet(memberId: string): Key | undefined;
  orchestrator(memberId: string): Key | undefined;
}

/** The phrase behind the funded accounts of every Hardhat and Anvil node. */
const PUBLIC_PHRASE = `${"test ".repeat(11)}junk`;
const PUBLIC_ACCOUNTS = 20;

function publicAccounts(): HDNodeWallet {
  return HDNodeWallet.fromPhrase(PUBLIC_PHRASE, undefined, "m/44'/60'/0'/0");
}

export function requireLocal(network: Network): void {
  if (network.isLocal) return;
  throw new InputError(
    "development keys sign only on a local network (chain 31337 on this machine), and this is " +
      `chain ${network.chainId}. Make real keys with \`commonwatt keys\`, and pass --keys`,
  );
}

/** The private key that a state folder's secret gives a role, such as `wallet/home-01`. */
export function developmentPrivateKey(secret: string, role: string): string {
  return keyFrom(secret).secretFor(role);
}

/** Keys for everyone, derived from one unencrypted secret. Refused unless the network is local. */
export function developmentKeyring(secret: string, network: Network): Keyring {
  requireLocal(network);
  const keys = new Map<string, Key>();
  const keyOf = (role: string): Key => {
    if (!keys.has(role)) keys.set(role, keyFrom(developmentPrivateKey(secret, role)));
    return keys.get(role)!;
  };
  return {
    operator: keyOf("operator"),
    oracle: keyOf("oracle"),
    metering: keyOf("metering"),
    wallet: (memberId) => keyOf(`wallet/${memberId}`),
    orchestrator: (memberId) => keyOf(`orchestrator/${memberId}`),
  };
}

/** The first funded account of a local node, which pays the gas of the development keys. */
export function localFaucetKey(network: Network): Key {
  requireLocal(network);
  return keyFrom(publicAccounts().deriveChild(0).privateKey);
}

/** Refuses a key that everyone knows, unless the network is local. */
export function refusePublicKeys(keys: readonly Key[], network: Network): void {
  if (network.isLocal) return;
  const root = publicAccounts();
  const known = Array.from(
    { length: PUBLIC_ACCOUNTS },
    (_, index) => root.deriveChild(index).address,
  );
  const exposed = keys.find((key) => known.includes(key.address));
  if (!exposed) return;
  throw new InputError(
    `${exposed.address} is a development account whose key everyone knows. It signs only on a ` +
      `local network, and this is chain ${network.chainId}`,
  );
}
