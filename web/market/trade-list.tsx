import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { TradeInfo } from "../../server/http/api/market.ts";
import { useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { dayOf, shortDay } from "../text/locale.ts";
import { kwh } from "../text/words.ts";
import { Segments } from "../ui/fields.tsx";
import { Empty } from "../ui/notice.tsx";
import { Table } from "../ui/table.tsx";
import { dealOf, dealsOf, meanPrice } from "./deals.ts";
import type { Deal } from "./deals.ts";

interface TradeListProps {
  trades: readonly TradeInfo[];
  /** Says who traded with whom. */
  parties(deal: Deal): string;
}

export function TradeList({ trades, parties }: TradeListProps): VNode {
  const locale = useLocale();
  const [grouped, setGrouped] = useState(true);
  if (trades.length === 0) {
    return (
      <Empty icon="people" title={t("trades.none")}>
        {t("trades.noneText")}
      </Empty>
    );
  }
  const who = (deal: Deal): VNode => (
    <>
      {parties(deal)}
      <small>
        {shortDay(dayOf(deal.day))}, {locale.slots(dayOf(deal.day), deal.firstSlot, deal.lastSlot)}
      </small>
    </>
  );
  const what = (deal: Deal): VNode => (
    <>
      {kwh(deal.wh)} <small>{t("prices.at", { price: locale.price(meanPrice(deal)) })}</small>
    </>
  );
  return (
    <>
      <Segments
        label={t("trades.how")}
        value={grouped}
        onChange={setGrouped}
        options={[
          { value: true, label: t("trades.grouped") },
          { value: false, label: t("trades.each") },
        ]}
      />
      <Table
        label={t("trades.list")}
        rows={grouped ? dealsOf(trades) : trades.map(dealOf)}
        firstRows={6}
        namesIn={parties}
        columns={[
          { title: t("trades.who"), cell: who },
          { title: t("common.energy"), numeric: true, cell: what },
          {
            title: t("trades.value"),
            numeric: true,
            cell: (deal) => locale.money(deal.valueMicros),
          },
        ]}
      />
    </>
  );
}
