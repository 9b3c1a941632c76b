// Fresh communities on version 1 of the contracts, whose source is no longer in the repository.
import { concat, dataSlice, Interface, Transaction } from "ethers";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { KNOWN_CODE } from "../../server/audit/check-code.ts";
import { COMMONWATT_V1 } from "../../server/client/contracts/abi-v1.ts";
import { deployTestToken } from "../../server/client/deployment.ts";
import { loadCommunity } from "../../server/community/load-community.ts";
import { openEmbeddedChain } from "../../server/network/embedded/embedded-chain.ts";
import { developmentKeyring } from "../../server/network/keys/keyring.ts";
import { Sender } from "../../server/network/sender.ts";
import { StateFolder } from "../../server/state/state-folder.ts";
import { oracleFor } from "./communities.ts";
import { scratchFolder } from "./scratch.ts";

/** The released sample's second block deploys its contracts. */
function creationCode() {
  const journal = readFileSync(join(import.meta.dirname, "../formats/v1/state/chain.journal"));
  const line = String(journal).split("\n")[2];
  const { data } = Transaction.from(JSON.parse(line.slice(line.indexOf("{"))).transaction);
  return dataSlice(data, 0, KNOWN_CODE[0].bytes);
}

/** A state folder as the first release's `deploy` left it, before anyone was admitted. */
export async function releasedState(folder, { pageSize = 256 } = {}) {
  const community = await loadCommunity(folder);
  const { currency, quorum, calendar } = community;
  const state = new StateFolder(scratchFolder(), community, { rpc: null, simulation: null });
  const network = await openEmbeddedChain({ journal: state.paths.journal });
  const operator = new Sender(
    network,
    developmentKeyring(state.developmentSecret(), network).operator,
  );
  const token = await operator.send(deployTestToken(currency));
  const { timezone, slotMinutes } = calendar;
  const charter = {
    operator: operator.address,
    minQuorum: Math.min(quorum, 3),
    quorum,
    maxFeeMicros: 50_000,
    withdrawalNotice: community.withdrawalNoticeHours * 3600,
    pageSize,
    profile: JSON.stringify({ timezone, currency, slotMinutes }),
  };
  const args = new Interface(COMMONWATT_V1).encodeDeploy([token.contractAddress, charter]);
  const { contractAddress } = await operator.send({ data: concat([creationCode(), args]) });
  state.update({ deployment: { address: contractAddress, testToken: true, confirmed: true } });
  await network.close();
  state.close();
  return state.paths.folder;
}

/** As `oracleFor`, on version 1. */
export async function releasedOracleFor(folder, options = {}) {
  return oracleFor(folder, { state: await releasedState(folder, options), ...options });
}
