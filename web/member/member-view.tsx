import type { VNode } from "preact";
import type { MemberInfo, WalletInfo } from "../../server/http/api/members.ts";
import { call } from "../service/client.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useCommunity } from "../shell/community.ts";
import { SignedIn } from "../shell/signed-in.tsx";
import { t } from "../text/language.ts";
import { Page } from "../ui/card.tsx";
import { Notice } from "../ui/notice.tsx";
import { useStore } from "../ui/store.ts";
import { Tabs } from "../ui/tabs.tsx";
import { connection } from "../wallet/connection.ts";
import { Bills } from "./bills.tsx";
import { invitationToken } from "./invitation.ts";
import { Invited } from "./invited.tsx";
import { Join } from "./join.tsx";
import { Overview } from "./overview.tsx";
import { PendingDecisions } from "./pending-decisions.tsx";
import { Settings } from "./settings.tsx";
import { Trade } from "./trade.tsx";
import { Welcome } from "./welcome.tsx";

export function MemberView(): VNode {
  const connected = useStore(connection);
  const token = useStore(invitationToken);
  if (token) return <Invited key={token} token={token} />;
  return connected ? (
    <Connected key={connected.address} address={connected.address} />
  ) : (
    <Welcome />
  );
}

function Connected({ address }: { address: string }): VNode {
  const resource = useResource(() => call("GET /api/wallets/{wallet}", { wallet: address }));
  return (
    <Loaded resource={resource}>
      {(wallet) =>
        wallet.member ? <Home wallet={wallet} member={wallet.member} /> : <Join wallet={wallet} />
      }
    </Loaded>
  );
}

function Home({ wallet, member }: { wallet: WalletInfo; member: MemberInfo }): VNode {
  const { name } = useCommunity();
  const bills = (
    <SignedIn title={t("signIn.forBills")}>
      <Bills member={member.member} />
    </SignedIn>
  );
  return (
    <Page
      title={member.name ?? member.id ?? t("member.account")}
      lead={t("member.of", { member: member.member, name })}
    >
      {member.status !== "active" && (
        <Notice tone="warn" title={t("member.inactive", { status: member.status })}>
          {t("member.inactiveText")}
        </Notice>
      )}
      {wallet.isViewer ? (
        <Notice tone="neutral">{t("member.viewOnly")}</Notice>
      ) : (
        <PendingDecisions member={member} />
      )}
      <Tabs
        label={t("member.account")}
        tabs={[
          {
            name: "overview",
            label: t("common.overview"),
            content: <Overview wallet={wallet} member={member} />,
          },
          ...(wallet.isViewer
            ? []
            : [{ name: "trade", label: t("member.trade"), content: <Trade {...member} /> }]),
          { name: "bills", label: t("member.bills"), content: bills },
          {
            name: "settings",
            label: t("member.settings"),
            content: <Settings member={member} isViewer={wallet.isViewer} />,
          },
        ]}
      />
    </Page>
  );
}
