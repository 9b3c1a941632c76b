import type { VNode } from "preact";
import { sum } from "../../server/core/units.ts";
import type { DayInfo } from "../../server/http/api/days.ts";
import type { OrderInfo } from "../../server/http/api/market.ts";
import type { Series } from "../charts/plot.ts";
import { SlotChart } from "../charts/slot-chart.tsx";
import { listAll } from "../service/client.ts";
import type { Directory } from "../service/names.ts";
import { Loaded, useResource } from "../service/resource.tsx";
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
    { label: "Offered", colour: "own", shape: "line", values: overBooks("offerWh") },
    { label: "Bid for", colour: "grid", shape: "line", values: overBooks("bidWh") },
    { label: "Traded", colour: "neighbours-soft", shape: "above", values: overBooks("tradedWh") },
  ];
  return (
    <Card title="Order book" lead="What members offered and bid for ahead of the day.">
      <Loaded resource={resource}>
        {(orders) =>
          orders.length > 0 ? (
            <>
              <SlotChart
                label="Offers and bids through the day"
                day={day}
                measure="energy"
                series={series}
              />
              <OrderList orders={orders} title={owner} namesIn={owner} />
            </>
          ) : (
            <Empty icon="market" title="No orders">
              {info.state === "trading"
                ? "Yours could be the first. Orchestrators place theirs just before orders close."
                : "Nobody offered or bid for this day."}
            </Empty>
          )
        }
      </Loaded>
    </Card>
  );
}
