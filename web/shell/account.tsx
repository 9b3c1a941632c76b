import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { DemoWallet } from "../../server/http/api/service.ts";
import { call } from "../service/client.ts";
import { useResource } from "../service/resource.tsx";
import { useSession } from "../service/session.ts";
import { t } from "../text/language.ts";
import { shortHash } from "../text/words.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Hash } from "../ui/figures.tsx";
import { Icon } from "../ui/icon.tsx";
import { Disc, Notice } from "../ui/notice.tsx";
import { Store, useStore } from "../ui/store.ts";
import { TaskProblem, useTask } from "../ui/task.tsx";
import { connect, connection, disconnect, reconnect } from "../wallet/connection.ts";
import { browserWallets } from "../wallet/discover.ts";
import type { WalletChoice } from "../wallet/discover.ts";
import { pageProvider } from "../wallet/page-wallet.ts";
import { rememberedPasskeyWallet } from "../wallet/passkey-wallet.ts";
import { networkOf, useCommunity } from "./community.ts";
import { PasskeySignIn, PhraseSignIn } from "./passkey-entry.tsx";

type DemoChoice = WalletChoice & Pick<DemoWallet, "role" | "member">;

const isChoosing = new Store(false);

export function chooseWallet(): void {
  isChoosing.set(true);
}

function useDemoWallets(): DemoChoice[] {
  const community = useCommunity();
  const { chainId, rpcUrl } = networkOf(community);
  const { data = [] } = useResource(async () =>
    community.demo ? call("GET /api/demo/wallets") : [],
  );
  return data.map((wallet) => ({
    id: `demo:${wallet.address}`,
    name: wallet.role === "operator" ? t("view.operator") : wallet.label,
    role: wallet.role,
    member: wallet.member,
    isInPage: true,
    provider: pageProvider(
      { address: wallet.address, chainId, privateKey: async () => wallet.privateKey },
      rpcUrl!,
    ),
  }));
}

/** The button that shows which wallet is connected, and the dialog behind it. */
export function Account(): VNode {
  const community = useCommunity();
  const connected = useStore(connection);
  const own = useStore(browserWallets);
  const demo = useDemoWallets();
  useEffect(() => {
    // A wallet that is locked or gone just stays unconnected.
    reconnect([...rememberedPasskeyWallet(community), ...own, ...demo]).catch(() => {});
  }, [own, demo.length]);

  return (
    <>
      <button
        type="button"
        class={`button compact ${connected ? "" : "primary"}`}
        onClick={chooseWallet}
      >
        <Icon name={connected && !connected.wallet.passkey ? "wallet" : "home"} />
        {connected?.wallet.passkey ? (
          <span class="account-name">{t("account.short")}</span>
        ) : connected ? (
          <span class="account-name">
            <span class="unseen">{t("wallet.label")}: </span>
            {connected.wallet.isInPage ? connected.wallet.name : shortHash(connected.address)}
          </span>
        ) : (
          t("wallet.connectShort")
        )}
      </button>
      {useStore(isChoosing) && <WalletDialog own={own} demo={demo} />}
    </>
  );
}

function describe({ role, member }: DemoChoice): string {
  if (role === "operator") return t("demo.operator");
  return member === null ? t("demo.guest") : t("common.memberNumber", { member });
}

function WalletDialog({ own, demo }: { own: WalletChoice[]; demo: DemoChoice[] }): VNode {
  const connected = useStore(connection);
  const session = useSession();
  const task = useTask();
  const [hasPhrase, setHasPhrase] = useState(false);
  const close = (): void => isChoosing.set(false);
  const leave = (): void => {
    disconnect();
    close();
  };
  const choose = (choice: WalletChoice): void =>
    task.run(async ({ report, entry }) => {
      report(t("wallet.answerIn", { wallet: choice.name }));
      await connect(choice);
      if (choice.isInPage) await (await entry()).signIn();
      close();
    });
  const button = (choice: WalletChoice, picture: VNode, note: string): VNode => (
    <li>
      <button
        type="button"
        class="choice"
        aria-current={choice.id === connected?.wallet.id}
        onClick={() => choose(choice)}
      >
        {picture}
        <span>
          <strong>{choice.name}</strong> <small class="muted">{note}</small>
        </span>
      </button>
    </li>
  );

  if (hasPhrase) {
    return (
      <Dialog title={t("phrase.label")} onClose={close}>
        <PhraseSignIn onDone={close} />
      </Dialog>
    );
  }
  return (
    <Dialog title={connected ? t("member.account") : t("account.wayIn")} onClose={close}>
      {connected && (
        <div class="heading">
          <div>
            <Hash value={connected.address} />
            <p class="small">{session?.address ? t("wallet.signedIn") : t("wallet.connected")}</p>
          </div>
          <button type="button" class="button compact" onClick={leave}>
            {connected.wallet.passkey ? t("access.signOut") : t("wallet.disconnect")}
          </button>
        </div>
      )}
      {task.step && <Notice tone="info">{task.step}</Notice>}
      <TaskProblem task={task} />
      {own.length > 0 && (
        <ul class="choices">
          {own.map((choice) => {
            const picture = choice.icon ? (
              <img src={choice.icon} alt="" width={36} height={36} />
            ) : (
              <Disc icon="wallet" />
            );
            return button(choice, picture, t("wallet.inBrowser"));
          })}
        </ul>
      )}
      {demo.length > 0 && (
        <>
          <div>
            <h3>{t("demo.wallets")}</h3>
            <p class="small muted">{t("demo.aboutWallets")}</p>
          </div>
          <ul class="choices">
            {demo.map((choice) => {
              const picture =
                choice.role === "operator" ? (
                  <Disc icon="sliders" tone="info" />
                ) : (
                  <Disc icon="home" tone={choice.member === null ? "neutral" : "good"} />
                );
              return button(choice, picture, describe(choice));
            })}
          </ul>
        </>
      )}
      {!(connected?.wallet.passkey && session?.address) && (
        <>
          <PasskeySignIn onDone={close} />
          <button type="button" class="button" onClick={() => setHasPhrase(true)}>
            {t("phrase.use")}
          </button>
        </>
      )}
      {!connected && <p class="small muted">{t("welcome.newText")}</p>}
    </Dialog>
  );
}
