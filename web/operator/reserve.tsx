import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { parseMoney } from "../../server/core/units.ts";
import type { Overview } from "../../server/http/api/operator.ts";
import { call } from "../service/client.ts";
import { useResource } from "../service/resource.tsx";
import { useCommunity, useLocale } from "../shell/community.ts";
import { Faucet } from "../shell/faucet.tsx";
import { t } from "../text/language.ts";
import { duration } from "../text/words.ts";
import { AmountDialog } from "../ui/amount-dialog.tsx";
import { Card } from "../ui/card.tsx";
import { Stat } from "../ui/figures.tsx";
import { asOperator } from "./actions.ts";

export function Reserve({
  reserve,
  collectable,
}: Pick<Overview, "reserve" | "collectable">): VNode {
  const { operator, disputeWindowSeconds, demo } = useCommunity();
  const locale = useLocale();
  const own = useResource(() => call("GET /api/wallets/{wallet}", { wallet: operator })).data;
  const [dialog, setDialog] = useState<"fund" | "collect" | undefined>(undefined);
  const close = (): void => setDialog(undefined);
  return (
    <Card title={t("reserve.title")} lead={t("reserve.lead")}>
      <dl class="stats">
        <Stat label={t("reserve.held")}>{locale.money(reserve)}</Stat>
        <Stat label={t("reserve.free")}>
          {collectable === null ? "–" : locale.money(collectable)}
        </Stat>
      </dl>
      {disputeWindowSeconds !== null && disputeWindowSeconds > 0 && (
        <p class="small muted">{t("reserve.window", { window: duration(disputeWindowSeconds) })}</p>
      )}
      <div class="pair">
        <button type="button" class="button" onClick={() => setDialog("fund")}>
          {t("reserve.fund")}
        </button>
        <button
          type="button"
          class="button"
          disabled={collectable === null}
          onClick={() => setDialog("collect")}
        >
          {t("reserve.collect")}
        </button>
      </div>
      {dialog === "fund" && own && (
        <AmountDialog
          title={t("reserve.fundTitle")}
          submit={t("reserve.fund")}
          most={{ micros: parseMoney(own.tokens), label: t("wallet.holds") }}
          onClose={close}
          move={async (means, micros) => {
            await (await asOperator(means)).fundReserve(micros);
            return t("reserve.funded", { amount: locale.money(micros) });
          }}
        >
          {demo && <Faucet address={operator} />}
        </AmountDialog>
      )}
      {dialog === "collect" && collectable !== null && (
        <AmountDialog
          title={t("reserve.collectTitle")}
          submit={t("reserve.collect")}
          most={{ micros: parseMoney(collectable), label: t("reserve.free") }}
          onClose={close}
          move={async (means, micros) => {
            await (await asOperator(means)).collect(micros);
            return t("reserve.collected", { amount: locale.money(micros) });
          }}
        />
      )}
    </Card>
  );
}
