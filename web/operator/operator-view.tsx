import type { VNode } from "preact";
import { entering } from "../service/links.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useSession } from "../service/session.ts";
import { chooseWallet } from "../shell/account.tsx";
import { useCommunity } from "../shell/community.ts";
import { SignedIn } from "../shell/signed-in.tsx";
import { explain } from "../text/explain.ts";
import { t } from "../text/language.ts";
import { rich } from "../text/rich.tsx";
import { shortHash } from "../text/words.ts";
import { Page } from "../ui/card.tsx";
import { Empty, Notice, Skeleton } from "../ui/notice.tsx";
import { useStore } from "../ui/store.ts";
import { connection } from "../wallet/connection.ts";
import { Access } from "./access.tsx";

export function OperatorView(): VNode {
  const { name, operator } = useCommunity();
  const byLink = useSession()?.byLink;
  const hasWallet = useStore(connection)?.address === operator.toLowerCase();
  return (
    <Page
      title={t("view.operator")}
      lead={t("operator.lead", { name })}
      aside={byLink && <Access />}
    >
      {byLink || hasWallet ? (
        <SignedIn title={t("signIn.forOperator")}>
          <LazyDesk />
        </SignedIn>
      ) : (
        <Closed />
      )}
    </Page>
  );
}

function Closed(): VNode {
  const { operator, demo } = useCommunity();
  const connected = useStore(connection);
  const link = useStore(entering);
  if (link && !link.error) return <Skeleton />;
  const choose = (
    <button type="button" class={`button ${demo ? "primary" : ""}`} onClick={chooseWallet}>
      {connected ? t("wallet.switch") : t("wallet.connect")}
    </button>
  );
  return (
    <>
      {link && <Notice tone="bad">{explain(link.error).text}</Notice>}
      <div class="panel">
        <Empty icon="sliders" title={t("operator.only")} action={choose}>
          {rich(demo ? "operator.opensFor" : "operator.opensByLink", {
            wallet: shortHash(operator),
          })}{" "}
          {demo && t("demo.chooseOperator")}
        </Empty>
      </div>
    </>
  );
}

/** Members never load the operator's pages. */
function LazyDesk(): VNode {
  const module = useResource(() => import("./desk.tsx"), [], { live: false });
  return <Loaded resource={module}>{({ Desk }) => <Desk />}</Loaded>;
}
