// What the commands that send transactions share.
import type { Command } from "commander";
import { join } from "node:path";
import { openKeystores } from "../network/keys/keystore-folder.ts";
import { communityOf, openCommunityFile } from "../community/load-community.ts";
import type { Community } from "../core/community.ts";
import type { OracleOptions } from "../oracle/open-oracle.ts";
import { ReadingsCache } from "../state/readings-cache.ts";
import { readTariffChanges } from "../state/tariff-changes.ts";
import { addressArgument, passwordOption, wholeNumberArgument } from "./arguments.ts";
import { printWarnings } from "./output.ts";

export interface ChainFlags {
  state?: string;
  rpc?: string;
  keys?: string;
  passwordFile?: string;
  token?: string;
  confirmations?: number;
  patience?: number;
  pageSize?: number;
}

export function addChainOptions(command: Command): Command {
  return command
    .option(
      "--state <dir>",
      "where the chain and the evidence are kept (default: .commonwatt/NAME)",
    )
    .option("--rpc <url>", "an EVM network to use in place of the embedded chain")
    .option(
      "--keys <dir>",
      "keystores from `commonwatt keys`, needed on any network that is not local",
    )
    .addOption(passwordOption())
    .option(
      "--token <address>",
      "at deployment: the ERC-20 to settle in (default: test money)",
      addressArgument,
    )
    .option(
      "--page-size <members>",
      "at deployment: members per transaction (default: 256)",
      wholeNumberArgument(1, 512),
    )
    .option(
      "--confirmations <blocks>",
      "blocks to wait for after each transaction (default: 1)",
      wholeNumberArgument(1, 1000),
    )
    .option(
      "--patience <seconds>",
      "wait before raising a stuck transaction's fee (default: 45)",
      wholeNumberArgument(1, 86_400),
    );
}

/** @param variants Flags that make this another history of the same community, and so another folder. */
export function defaultStateFolder(
  community: Pick<Community, "name">,
  ...variants: (string | undefined)[]
): string {
  const words = [community.name, ...variants]
    .join(" ")
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu);
  return join(".commonwatt", words?.join("-").slice(0, 100) ?? "community");
}

/** A community with its state folder, whose cache spares parsing the meter files again. */
export interface StoredCommunity {
  community: Community;
  state: string;
  /** To be saved once the folder is locked. */
  readings: ReadingsCache;
}

/** @param variants As for `defaultStateFolder`. */
export async function loadStoredCommunity(
  path: string,
  given: string | undefined,
  ...variants: (string | undefined)[]
): Promise<StoredCommunity> {
  const file = await openCommunityFile(path);
  const state = given ?? defaultStateFolder(file.keys, ...variants);
  const readings = new ReadingsCache(state);
  const community = await communityOf(file, readings, readTariffChanges(state));
  return { community, state, readings };
}

export function oracleOptions(community: Community, flags: ChainFlags): OracleOptions {
  const { keys, patience } = flags;
  return {
    community,
    state: flags.state ?? defaultStateFolder(community),
    rpc: flags.rpc,
    token: flags.token,
    pageSize: flags.pageSize,
    confirmations: flags.confirmations,
    patienceMs: patience && patience * 1000,
    keyring:
      keys === undefined
        ? undefined
        : (network) => openKeystores(keys, network, flags.passwordFile),
    warn: (message) => printWarnings([message]),
  };
}
