// What `serve` does first on a folder that holds no community.
import { existsSync } from "node:fs";
import type { Logger } from "pino";
import { loadCommunity } from "../community/load-community.ts";
import type { Community } from "../core/community.ts";
import { InputError } from "../core/errors.ts";
import { openDoor } from "../http/door.ts";
import type { Door } from "../http/door.ts";
import type { Site } from "../http/guards.ts";
import { Refused } from "../http/failures.ts";
import { newOperatorLink } from "../http/operator-sessions.ts";
import { serveSetup } from "../http/setup/serve-setup.ts";
import { completeKeystores } from "../network/keys/keystore-folder.ts";
import { Links } from "../state/links.ts";
import { readManifest } from "../state/manifest.ts";
import { clearSetup, SetupFolder } from "../state/setup-folder.ts";
import { statePaths } from "../state/state-folder.ts";
import { defaultStateFolder } from "./chain-options.ts";
import type { ChainFlags } from "./chain-options.ts";
import { print } from "./output.ts";
import { describeOperatorLink } from "./print-link.ts";

export interface FinishedSetup {
  door: Door;
  /** Keeps the operator signed in, and deletes what only the set-up needed. */
  handOver(state: string): void;
}

/** Resolves once the community is written, or with nothing once `stopped` does. */
export async function setUpInBrowser(
  folder: string,
  flags: ChainFlags & Site & { port?: number },
  log: Logger,
  stopped: Promise<unknown>,
): Promise<FinishedSetup | undefined> {
  refuseUsedState(folder, flags.state);
  const door = await openDoor(flags.host, flags.port);
  let isHandedOn = false;
  try {
    const setup = new SetupFolder(folder);
    const confirmed = serveSetup(door, setup, {
      ...flags,
      log,
      money: flags.token ? "token" : "bank",
      vet: (community) => refuseTakenName(community, flags.state),
    });
    const link = newOperatorLink(setup.links, flags.origin ?? door.url);
    const intro = `There is no community in ${folder} yet. Open this link to set one up.`;
    print(`Serving the set-up at ${door.url}\n${intro}\n${describeOperatorLink(link)}`);
    if (!(await Promise.race([confirmed.then(() => true), stopped.then(() => false)]))) {
      return undefined;
    }
    if (flags.keys !== undefined) {
      await completeKeystores(
        flags.keys,
        (await loadCommunity(folder)).members,
        flags.passwordFile,
      );
    }
    isHandedOn = true;
    const handOver = (state: string): void => {
      setup.links.moveTo(new Links(state));
      setup.close();
      clearSetup(folder);
    };
    return { door, handOver };
  } finally {
    if (!isHandedOn) door.server.close().closeAllConnections();
  }
}

/** Most likely, the community's folder was mistyped. */
function refuseUsedState(folder: string, state: string | undefined): void {
  const manifest = state === undefined ? undefined : statePaths(state).manifest;
  if (!manifest || !existsSync(manifest)) return;
  throw new InputError(
    `there is no community here, and ${state} is the state folder of ${readManifest(manifest).name}. Name its folder, or for a new community, choose another --state`,
    { file: folder },
  );
}

function refuseTakenName(community: Community, given: string | undefined): void {
  const state = given ?? defaultStateFolder(community);
  if (!existsSync(statePaths(state).manifest)) return;
  const cause = `another community of this name has its records in ${state}. Choose another name`;
  throw new Refused("conflict", cause, "NameTaken");
}
