import { toQuantity } from "../../server/client/rpc.ts";
import { CommonwattError } from "../../server/core/errors.ts";
import { t } from "../text/language.ts";
import { updateConnection } from "./connection.ts";
import type { Provider } from "./discover.ts";
import { hasCode, WALLET_ERRORS } from "./errors.ts";

export interface Network {
  chainId: number;
  name: string;
  /** Where a wallet can reach the chain, if the service hosts it. */
  rpcUrl: string | undefined;
}

/** Makes sure that the wallet is on the community's network. Asks it to switch, or to add it. */
export async function joinNetwork(provider: Provider, network: Network): Promise<void> {
  const isThere = async (): Promise<boolean> =>
    Number(await provider.request({ method: "eth_chainId" })) === network.chainId;
  const chainId = toQuantity(network.chainId);
  const switchOver = (): Promise<unknown> =>
    provider.request({ method: "wallet_switchEthereumChain", params: [{ chainId }] });

  if (!(await isThere())) {
    try {
      await switchOver();
    } catch (error) {
      if (!hasCode(error, WALLET_ERRORS.unknownChain)) throw error;
      await addNetwork(provider, network);
      if (!(await isThere())) await switchOver();
    }
    if (!(await isThere())) throw new CommonwattError(t("network.stillWrong"));
  }
  updateConnection({ chainId: network.chainId });
}

async function addNetwork(provider: Provider, { chainId, name, rpcUrl }: Network): Promise<void> {
  if (!rpcUrl) {
    throw new CommonwattError(t("network.unknown", { chainId }));
  }
  const nativeCurrency = { name: "Ether", symbol: "ETH", decimals: 18 };
  const chain = {
    chainId: toQuantity(chainId),
    chainName: name,
    rpcUrls: [rpcUrl],
    nativeCurrency,
  };
  try {
    await provider.request({ method: "wallet_addEthereumChain", params: [chain] });
  } catch (error) {
    const { rejected, alreadyAsking } = WALLET_ERRORS;
    const isOwners = hasCode(error, rejected) || hasCode(error, alreadyAsking);
    // Some wallets make an exception for their own machine, so it was worth asking.
    if (isOwners || rpcUrl.startsWith("https:")) throw error;
    throw new CommonwattError(t("network.httpsOnly", { chainId: String(chainId), url: rpcUrl }));
  }
}
