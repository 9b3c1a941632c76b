// What a member sees before their first bill.
import type { VNode } from "preact";
import type { MemberInfo } from "../../server/http/api/members.ts";
import { PriceChart } from "../market/price-chart.tsx";
import { call } from "../service/client.ts";
import { useResource } from "../service/resource.tsx";
import { useCommunity } from "../shell/community.ts";
import { hrefOf } from "../shell/router.ts";
import { t } from "../text/language.ts";
import { rich } from "../text/rich.tsx";
import { Card } from "../ui/card.tsx";
import { Notice } from "../ui/notice.tsx";
import { HowItWorks } from "./how-it-works.tsx";
import { NOBODY } from "./mandate.ts";

export function FirstSteps({ member }: { member: MemberInfo }): VNode {
  const { demo, market } = useCommunity();
  const toSettings = (
    <a class="button compact" href={hrefOf({ view: "member", tab: "settings" })}>
      {t("member.settings")}
    </a>
  );
  const toTrade = <a href={hrefOf({ view: "member", tab: "trade" })}>{t("member.trade")}</a>;
  return (
    <Card title={t("first.title")}>
      {member.mandate.meterKey === NOBODY && (
        <Notice tone="warn" action={toSettings}>
          {t("mandate.unsigned")}
        </Notice>
      )}
      <ol class="steps">
        <li>{rich("first.use")}</li>
        <li>
          {rich("first.bill")} {demo && t("demo.pressNextDay")}
        </li>
        {market !== "none" && <li>{rich("first.trade", { tab: toTrade })}</li>}
      </ol>
    </Card>
  );
}

export function WhileYouWait(): VNode {
  const { today } = useCommunity();
  // Today may have no tariff.
  const { data: info } = useResource(() => call("GET /api/days/{day}", { day: today }), [today]);
  if (!info) return <HowItWorks />;
  return (
    <div class="columns wide-last level">
      <HowItWorks />
      <Card title={t("first.prices")} lead={t("first.pricesLead")}>
        <PriceChart info={info} />
      </Card>
    </div>
  );
}
