import { existsSync } from "node:fs";
import { openEmbeddedChain } from "../network/embedded/embedded-chain.ts";
import type { EmbeddedOptions } from "../network/embedded/embedded-chain.ts";
import { connectNetwork } from "../network/network.ts";
import type { Network } from "../network/network.ts";
import { InputError } from "../core/errors.ts";
import { evidenceFolder } from "./evidence/folder.ts";
import type { EvidenceSource } from "./evidence/formats.ts";
import { readManifest } from "./manifest.ts";
import type { Manifest } from "./manifest.ts";
import { statePaths } from "./state-folder.ts";

export interface StoredState {
  manifest: Manifest;
  /** The caller closes it. */
  network: Network;
  address: string;
  evidence: EvidenceSource;
}

/** Opens a state folder's chain and evidence without changing them, even while the folder is in use. */
export async function readState(
  folder: string,
  rpc?: string,
  { trustCheckpoint = true }: Pick<EmbeddedOptions, "trustCheckpoint"> = {},
): Promise<StoredState> {
  const paths = statePaths(folder);
  const manifest = readManifest(paths.manifest);
  const place = { file: paths.manifest };
  if (!manifest.deployment) {
    throw new InputError("nothing has been deployed from this folder yet", place);
  }
  const url = rpc ?? manifest.rpc?.url;
  if (manifest.rpc && !url) {
    throw new InputError(
      `this community is on chain ${manifest.rpc.chainId}: pass its endpoint with --rpc`,
      place,
    );
  }
  if (!url && !existsSync(paths.journal)) {
    throw new InputError("this file is missing", { file: paths.journal });
  }
  const network = await (url
    ? connectNetwork(url)
    : openEmbeddedChain({ journal: paths.journal, readOnly: true, trustCheckpoint }));
  return {
    manifest,
    network,
    address: manifest.deployment.address,
    evidence: evidenceFolder(paths.evidence),
  };
}
