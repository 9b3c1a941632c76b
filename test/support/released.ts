// Fresh communities on version 1 of the contracts, whose source is no longer in the repository.
import { Commonwatt__factory } from "../../server/client/contracts/v1/factory.ts";
import { deployTestToken } from "../../server/client/deployment.ts";
import { loadCommunity } from "../../server/community/load-community.ts";
import { openEmbeddedChain } from "../../server/network/embedded/embedded-chain.ts";
import { developmentKeyring } from "../../server/network/keys/keyring.ts";
import { Sender } from "../../server/network/sender.ts";
import { StateFolder } from "../../server/state/state-folder.ts";
import { oracleFor } from "./communities.ts";
import { scratchFolder } from "./scratch.ts";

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
  const { data } = await new Commonwatt__factory().getDeployTransaction(
    token.contractAddress,
    charter,
  );
  const { contractAddress } = await operator.send({ data });
  state.update({ deployment: { address: contractAddress, testToken: true, confirmed: true } });
  await network.close();
  state.close();
  return state.paths.folder;
}

/** As `oracleFor`, on version 1. */
export async function releasedOracleFor(folder, options = {}) {
  return oracleFor(folder, { state: await releasedState(folder, options), ...options });
}
