import { CommonwattError } from "../../server/core/errors.ts";
import { t } from "../text/language.ts";
import { Store } from "../ui/store.ts";
import type { WalletChoice } from "./discover.ts";

export interface Connection {
  wallet: WalletChoice;
  /** In lower case. */
  address: string;
  chainId: number;
}

const REMEMBERED = "commonwatt.v1.wallet";

export const connection = new Store<Connection | undefined>(undefined);

let stopListening = (): void => {};

/** Asks the wallet for an account, which it may ask its owner about. */
export async function connect(wallet: WalletChoice): Promise<void> {
  await adopt(wallet, await wallet.provider.request({ method: "eth_requestAccounts" }));
  if (connection.value?.wallet !== wallet) {
    throw new CommonwattError(t("wallet.noAccount"));
  }
}

/** Takes up this tab's wallet, or else the last visit's, if it is among these and shares an account. */
export async function reconnect(wallets: readonly WalletChoice[]): Promise<void> {
  const remembered = sessionStorage.getItem(REMEMBERED) ?? localStorage.getItem(REMEMBERED);
  const wallet = wallets.find(({ id }) => id === remembered);
  if (!wallet || connection.value) return;
  await adopt(wallet, await wallet.provider.request({ method: "eth_accounts" }));
}

export function disconnect(): void {
  stopListening();
  for (const storage of [sessionStorage, localStorage]) storage.removeItem(REMEMBERED);
  connection.set(undefined);
}

export function updateConnection(change: Partial<Connection>): void {
  if (connection.value) connection.set({ ...connection.value, ...change });
}

async function adopt(wallet: WalletChoice, accounts: unknown): Promise<void> {
  const [address] = accounts as string[];
  if (!address) return;
  const { provider } = wallet;
  const chainId = Number(await provider.request({ method: "eth_chainId" }));
  const onChain = (id: string): void => updateConnection({ chainId: Number(id) });
  const onAccounts = ([first]: string[]): void =>
    first ? updateConnection({ address: first.toLowerCase() }) : disconnect();

  stopListening();
  provider.on?.("chainChanged", onChain);
  provider.on?.("accountsChanged", onAccounts);
  stopListening = () => {
    provider.removeListener?.("chainChanged", onChain);
    provider.removeListener?.("accountsChanged", onAccounts);
  };
  for (const storage of [sessionStorage, localStorage]) storage.setItem(REMEMBERED, wallet.id);
  connection.set({ wallet, address: address.toLowerCase(), chainId });
}
