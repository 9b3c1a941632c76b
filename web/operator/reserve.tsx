import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { parseMoney } from "../../server/core/units.ts";
import type { Overview } from "../../server/http/api/operator.ts";
import { call } from "../service/client.ts";
import { useResource } from "../service/resource.tsx";
import { useCommunity, useLocale } from "../shell/community.ts";
import { Faucet } from "../shell/faucet.tsx";
import { AmountDialog } from "../ui/amount-dialog.tsx";
import { Card } from "../ui/card.tsx";
import { Stat } from "../ui/figures.tsx";

export function Reserve({
  reserve,
  collectable,
}: Pick<Overview, "reserve" | "collectable">): VNode {
  const { operator, demo } = useCommunity();
  const locale = useLocale();
  const own = useResource(() => call("GET /api/wallets/{wallet}", { wallet: operator })).data;
  const [dialog, setDialog] = useState<"fund" | "collect" | undefined>(undefined);
  const close = (): void => setDialog(undefined);
  return (
    <Card title="Reserve" lead="The supplier's share, the fees and what you paid in, less debts.">
      <dl class="stats">
        <Stat label="In the reserve">{locale.money(reserve)}</Stat>
        <Stat label="Free to collect">
          {collectable === null ? "–" : locale.money(collectable)}
        </Stat>
      </dl>
      <div class="pair">
        <button type="button" class="button" onClick={() => setDialog("fund")}>
          Pay in
        </button>
        <button
          type="button"
          class="button"
          disabled={collectable === null}
          onClick={() => setDialog("collect")}
        >
          Collect
        </button>
      </div>
      {dialog === "fund" && own && (
        <AmountDialog
          title="Pay into the reserve"
          submit="Pay in"
          most={{ micros: parseMoney(own.tokens), label: "In your wallet" }}
          onClose={close}
          move={async (wallet, micros) => {
            await wallet.fundReserve(micros);
            return `${locale.money(micros)} paid into the reserve.`;
          }}
        >
          {demo && <Faucet address={operator} />}
        </AmountDialog>
      )}
      {dialog === "collect" && collectable !== null && (
        <AmountDialog
          title="Collect from the reserve"
          submit="Collect"
          most={{ micros: parseMoney(collectable), label: "Free to collect" }}
          onClose={close}
          move={async (wallet, micros) => {
            await wallet.collect(micros);
            return `${locale.money(micros)} is in your wallet.`;
          }}
        />
      )}
    </Card>
  );
}
