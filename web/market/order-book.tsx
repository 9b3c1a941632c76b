import type { VNode } from "preact";
import { sum } from "../../server/core/units.ts";
import type { DayInfo } from "../../server/http/api/days.ts";
import type { OrderInfo } from "../../server/http/api/market.ts";
import type { Series } from "../charts/plot.ts";
import { SlotChart } from "../charts/slot-chart.tsx";
import { listAll } from "../service/client.ts";
import type { Directory } from "../service/names.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { t } from "../text/language.ts";
import { dayOf } from "../text/locale.ts";
import { Card } from "../ui/card.tsx";
import { Empty } from "../ui/notice.tsx";
import { OrderList } from "./order-list.tsx";

export function OrderBook({ info, directory }: { info: DayInfo; directory: Directory }): VNode {
  const day = dayOf(info.day);
  const resource = useResource(() => listAll("GET /api/orders", { day: info.day }));
  const overBooks = (key: "offerWh" | "bidWh" | "tradedWh"): number[] =>
    info.tariff.importMicros.map((_, slot) => sum(info.books.map((book) => book[key][slot] ?? 0)));
  const owner = ({ member }: OrderInfo): string => directory.name(member);
  const series: Series[] = [
    { label: t("book.offered"), colour: "own", shape: "line", values: overBooks("offerWh") },
    { label: t("book.bid"), colour: "grid", shape: "line", values: overBooks("bidWh") },
    {
      label: t("energy.traded"),
      colour: "neighbours-soft",
      shape: "above",
      values: overBooks("tradedWh"),
    },
  ];
  return (
    <Card title={t("book.title")} lead={t("book.lead")}>
      <Loaded resource={resource}>
        {(orders) =>
          orders.length > 0 ? (
            <>
              <SlotChart label={t("book.label")} day={day} measure="energy" series={series} />
              <OrderList orders={orders} title={owner} namesIn={owner} />
            </>
          ) : (
            <Empty icon="market" title={t("book.none")}>
              {info.state === "trading" ? t("book.beFirst") : t("book.nobody")}
            </Empty>
          )
        }
      </Loaded>
    </Card>
  );
}
