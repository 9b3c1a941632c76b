// The wallet of a member with a passkey. Its key stays in this tab's memory once it has been opened,
// so the device asks at most once between two loads of the page.
import { CommonwattError } from "../../server/core/errors.ts";
import type { CommunityInfo } from "../../server/http/api/service.ts";
import { t } from "../text/language.ts";
import { connect, connection } from "./connection.ts";
import type { WalletChoice } from "./discover.ts";
import { pageProvider } from "./page-wallet.ts";
import { askPasskey } from "./passkey.ts";
import type { MemberKey } from "./phrase.ts";

/** All that a browser remembers in the clear. */
interface Account {
  address: string;
  /** Missing where the device could make none. The key then lasts as long as the page. */
  passkeyId: string | undefined;
}

const REMEMBERED = "commonwatt.v1.passkey";

let opened: MemberKey | undefined;

connection.subscribe(() => {
  if (connection.value?.address !== opened?.address.toLowerCase()) opened = undefined;
});

/** The last visit's, with its key still shut. */
export function rememberedPasskeyWallet(community: CommunityInfo): WalletChoice[] {
  const stored = localStorage.getItem(REMEMBERED);
  return stored ? [walletOf(community, JSON.parse(stored) as Account)] : [];
}

export async function connectKey(
  community: CommunityInfo,
  key: MemberKey,
  passkeyId: string | undefined,
): Promise<void> {
  const account = { address: key.address, passkeyId };
  if (passkeyId) localStorage.setItem(REMEMBERED, JSON.stringify(account));
  await connect(walletOf(community, account));
  opened = key;
}

/** Asks the device, even if the key is open. */
export async function keyBehind(
  passkeyId: string | undefined,
  address: string,
): Promise<MemberKey> {
  const [passkey, { openKey }] = await Promise.all([askPasskey(passkeyId), import("./vault.ts")]);
  const key = await openKey(passkey);
  if (key.address.toLowerCase() === address.toLowerCase()) return key;
  throw new CommonwattError(t("passkey.noKeyHere"));
}

function walletOf({ addresses, rpcPath }: CommunityInfo, account: Account): WalletChoice {
  const { address, passkeyId } = account;
  const privateKey = async (): Promise<string> =>
    (opened ??= await keyBehind(passkeyId, address)).privateKey;
  const rpcUrl = new URL(rpcPath ?? "/rpc/members", location.origin).href;
  return {
    id: `passkey:${address}`,
    name: t("passkey.name"),
    isInPage: true,
    passkey: { id: passkeyId },
    provider: pageProvider({ address, chainId: addresses.chainId, privateKey }, rpcUrl),
  };
}
