import type { VNode } from "preact";
import { Loaded, useResource } from "../service/resource.tsx";
import { chooseWallet } from "../shell/account.tsx";
import { useCommunity } from "../shell/community.ts";
import { SignedIn } from "../shell/signed-in.tsx";
import { t } from "../text/language.ts";
import { rich } from "../text/rich.tsx";
import { shortHash } from "../text/words.ts";
import { Page } from "../ui/card.tsx";
import { Empty } from "../ui/notice.tsx";
import { useStore } from "../ui/store.ts";
import { connection } from "../wallet/connection.ts";

export function OperatorView(): VNode {
  const { name, operator, demo } = useCommunity();
  const connected = useStore(connection);
  const choose = (
    <button type="button" class="button primary" onClick={chooseWallet}>
      {connected ? t("wallet.switch") : t("wallet.connect")}
    </button>
  );
  return (
    <Page title={t("view.operator")} lead={t("operator.lead", { name })}>
      {connected?.address === operator.toLowerCase() ? (
        <SignedIn title={t("signIn.forOperator")}>
          <LazyDesk />
        </SignedIn>
      ) : (
        <div class="panel">
          <Empty icon="sliders" title={t("operator.only")} action={choose}>
            {rich("operator.opensFor", { wallet: shortHash(operator) })}{" "}
            {demo && t("demo.chooseOperator")}
          </Empty>
        </div>
      )}
    </Page>
  );
}

/** Members never load the operator's pages. */
function LazyDesk(): VNode {
  const module = useResource(() => import("./desk.tsx"), [], { live: false });
  return <Loaded resource={module}>{({ Desk }) => <Desk />}</Loaded>;
}
