import type { VNode } from "preact";
import type { MessageKey } from "../../server/core/language.ts";
import { useCommunity } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { rich } from "../text/rich.tsx";
import { Card } from "../ui/card.tsx";

const SPLITS: Record<string, MessageKey> = {
  shapley: "how.shapley",
  "mid-market": "how.midMarket",
  "supply-demand-ratio": "how.ratio",
};

const OWN_PRICES: Record<string, MessageKey> = {
  "fixed-price": "how.fixedPrice",
  shapley: "how.shapley",
  "mid-market": "how.halves",
};

export function HowItWorks(): VNode {
  return useCommunity().supply === "own" ? <WithOwnSupplier /> : <WithOneSupplier />;
}

function WithOwnSupplier(): VNode {
  const { sharing } = useCommunity();
  return (
    <Card title={t("how.title")}>
      <ol class="steps">
        <li>{rich("how.key")}</li>
        <li>
          {rich("how.billed")} {t(OWN_PRICES[sharing]!)}
        </li>
        <li>{rich("how.ownSupplier")}</li>
      </ol>
    </Card>
  );
}

function WithOneSupplier(): VNode {
  const { sharing, market } = useCommunity();
  return (
    <Card title={t("how.title")}>
      <ol class="steps">
        {market !== "none" && <li>{rich("how.trades")}</li>}
        {sharing !== "grid-only" && (
          <li>
            {rich("how.sharing")} {SPLITS[sharing] && t(SPLITS[sharing])}
          </li>
        )}
        <li>{rich("how.grid")}</li>
      </ol>
    </Card>
  );
}
