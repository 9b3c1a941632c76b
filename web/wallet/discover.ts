// Finds the browser's wallets, by EIP-6963.
import type { Rpc } from "../../server/client/rpc.ts";
import { t } from "../text/language.ts";
import { Store } from "../ui/store.ts";

/** EIP-1193. */
export interface Provider extends Rpc {
  on?(event: string, listener: (value: never) => void): void;
  removeListener?(event: string, listener: (value: never) => void): void;
}

export interface WalletChoice {
  /** Stays the same from one visit to the next. */
  id: string;
  name: string;
  icon?: string | undefined;
  /** A passkey's wallet and a demo's are part of this page, and sign without asking. */
  isInPage?: boolean;
  passkey?: { id: string | undefined };
  provider: Provider;
}

interface Announcement {
  info: { rdns: string; name: string; icon: string };
  provider: Provider;
}

const UNANNOUNCED = "window.ethereum";

export const browserWallets = new Store<WalletChoice[]>([]);

export function discoverWallets(): void {
  // The browsers inside some phone wallets still announce nothing.
  const { ethereum } = window as { ethereum?: Provider };
  if (ethereum) {
    browserWallets.set([{ id: UNANNOUNCED, name: t("wallet.browser"), provider: ethereum }]);
  }

  addEventListener("eip6963:announceProvider", (event) => {
    const { info, provider } = (event as CustomEvent<Announcement>).detail;
    const icon = info.icon.startsWith("data:image/") ? info.icon : undefined;
    const others = browserWallets.value.filter(({ id }) => id !== info.rdns && id !== UNANNOUNCED);
    browserWallets.set([...others, { id: info.rdns, name: info.name, icon, provider }]);
  });
  dispatchEvent(new Event("eip6963:requestProvider"));
}
