// From an invitation link to an account: a passkey, its recovery phrase, and in.
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Offer } from "../../server/http/api/invitations.ts";
import { call, ServiceError } from "../service/client.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useCommunity } from "../shell/community.ts";
import { NoPasskeys } from "../shell/passkey-entry.tsx";
import { goTo } from "../shell/router.ts";
import { t } from "../text/language.ts";
import { Card, Page } from "../ui/card.tsx";
import { Disc, Empty, Notice } from "../ui/notice.tsx";
import { useStore } from "../ui/store.ts";
import { TaskButton, TaskProblem, useTask } from "../ui/task.tsx";
import type { Means } from "../ui/task.tsx";
import { connect } from "../wallet/connection.ts";
import { browserWallets } from "../wallet/discover.ts";
import { connectKey } from "../wallet/passkey-wallet.ts";
import { createPasskey, passkeyObstacle } from "../wallet/passkey.ts";
import type { MemberKey } from "../wallet/phrase.ts";
import { closeInvitation } from "./invitation.ts";
import { firstMandate } from "./mandate.ts";
import { Phrase } from "./recovery.tsx";

export function Invited({ token }: { token: string }): VNode {
  const resource = useResource(() => call("POST /api/invitation", {}, { token }), [token], {
    live: false,
  });
  const { error } = resource;
  return (
    <div class="narrow">
      {error instanceof ServiceError && error.error === "InvitationSpent" ? (
        <Spent />
      ) : (
        <Loaded resource={resource}>
          {(invitation) => <Acceptance token={token} invitation={invitation} />}
        </Loaded>
      )}
    </div>
  );
}

function Spent(): VNode {
  const onward = (
    <button type="button" class="button primary" onClick={closeInvitation}>
      {t("invited.onward")}
    </button>
  );
  return (
    <Page title={t("invited.yours")}>
      <div class="panel">
        <Empty icon="clock" title={t("invited.spent")} action={onward}>
          {t("invited.spentText")}
        </Empty>
      </div>
    </Page>
  );
}

const STEPS = [
  { icon: "shield", name: "passkey" },
  { icon: "receipt", name: "phrase" },
] as const;

function Acceptance({ token, invitation }: { token: string; invitation: Offer }): VNode {
  const community = useCommunity();
  const wallets = useStore(browserWallets);
  const task = useTask();
  const [made, setMade] = useState<{ key: MemberKey; passkeyId: string } | undefined>(undefined);
  const hasPasskeys = passkeyObstacle() === undefined;

  const makeKey = async (): Promise<void> => {
    const [passkey, { newKey }] = await Promise.all([
      createPasskey(`${invitation.name} · ${community.name}`),
      import("../wallet/vault.ts"),
    ]);
    setMade({ key: await newKey(passkey), passkeyId: passkey.id });
  };
  const accept = async ({ entry }: Means): Promise<string> => {
    await (await entry()).accept(token, invitation, firstMandate(community.meteringKey));
    goTo({ view: "member", tab: invitation.member === null ? undefined : "bills" });
    closeInvitation();
    return t("invited.done");
  };

  return (
    <Page
      title={t("invited.title", { name: invitation.name })}
      lead={t(`invited.${invitation.gives}`, { community: community.name })}
    >
      {made ? (
        <Card key="phrase" title={t("phrase.title")} lead={t("phrase.about")}>
          <Phrase words={made.key.words} />
          <Notice tone="warn">{t("phrase.keepSecret")}</Notice>
          <TaskProblem task={task} />
          <TaskButton
            task={task}
            look="primary"
            work={async (means) => {
              await connectKey(community, made.key, made.passkeyId);
              return accept(means);
            }}
          >
            {t("phrase.written")}
          </TaskButton>
        </Card>
      ) : (
        <Card key="passkey" title={t("invited.twoSteps")}>
          <ol class="way-in">
            {STEPS.map(({ icon, name }) => (
              <li>
                <Disc icon={icon} tone="good" />
                <p>
                  <strong>{t(`invited.step.${name}`)}</strong>
                  <span class="small muted">{t(`invited.step.${name}Text`)}</span>
                </p>
              </li>
            ))}
          </ol>
          <NoPasskeys path={`#/join/${token}`} />
          <TaskProblem task={task} />
          {hasPasskeys && (
            <TaskButton task={task} look="primary" work={makeKey}>
              {t("passkey.create")}
            </TaskButton>
          )}
          {wallets.map((wallet) => (
            <TaskButton
              task={task}
              work={async (means) => {
                await connect(wallet);
                return accept(means);
              }}
            >
              {t("invited.useWallet", { wallet: wallet.name })}
            </TaskButton>
          ))}
          <button type="button" class="button quiet" onClick={closeInvitation}>
            {t("invited.notNow")}
          </button>
        </Card>
      )}
    </Page>
  );
}
