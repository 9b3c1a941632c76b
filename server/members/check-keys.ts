// Keys that do not fit their state folder or their community would show only much later, as members
// who seem new or as a quorum that never signs.
import { existsSync } from "node:fs";
import type { Member } from "../core/community.ts";
import { InputError, listSome } from "../core/errors.ts";
import { developmentKeyring } from "../network/keys/keyring.ts";
import type { Host } from "./host.ts";
import { readRoster } from "./roster.ts";

/** The operator's role may have been handed to a wallet, so another operator key alone is no fault. */
export function refuseOtherKeys(host: Host): void {
  const { client, community, keyring, network, state } = host;
  const { operator } = client.history;
  if (operator === keyring.operator.address) return;
  const place = { file: state.paths.folder };
  const hasOwnKeys = network.isLocal && existsSync(state.paths.secret);
  const own = hasOwnKeys ? developmentKeyring(state.developmentSecret(), network) : undefined;
  if (own?.operator.address === operator) {
    throw new InputError(
      "this state folder was started without --keys, and goes on with keys of its own. Leave out --keys, or start a new folder with --state",
      place,
    );
  }
  const listed = existsSync(state.paths.roster) ? readRoster(state.paths).members : [];
  const hosted = new Set(community.members.filter(isHosted).map(({ id }) => id));
  const admitted = listed.filter(
    ({ id, wallet }) => hosted.has(id) && client.history.memberWith(wallet),
  );
  const isHeld = ({ id, wallet }: (typeof listed)[number]): boolean =>
    keyring.wallet(id)?.address === wallet;
  if (admitted.length === 0 || admitted.some(isHeld)) return;
  throw new InputError(
    `this state folder was started with other keys: its operator is ${operator}, and the one given is ${keyring.operator.address}. Pass the --keys that it was started with, or start a new folder with --state`,
    place,
  );
}

/** Says who has no wallet at all, and how to give them one. */
export function describeMissingWallets({ community, keyring }: Host): string | undefined {
  const lacking = community.members.filter((each) => isHosted(each) && !keyring.wallet(each.id));
  if (lacking.length === 0) return undefined;
  const ids = listSome(lacking.map(({ id }) => id));
  return `the --keys folder has no wallet for ${ids}, so they are not billed. Add those with \`commonwatt keys FOLDER --members ${community.file}\`, or give each an \`address\` of their own`;
}

/** Refuses to settle readings where nobody could ever sign for them. */
export function requireWallets(host: Host): void {
  const { client, community } = host;
  const isHopeless = client.history.members.size === 0 && community.members.every(isHosted);
  const cause = isHopeless && community.period && describeMissingWallets(host);
  if (cause) throw new InputError(cause);
}

function isHosted({ address }: Member): boolean {
  return address === undefined;
}
