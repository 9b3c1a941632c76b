import type { VNode } from "preact";
import { formatDay } from "../../server/core/calendar.ts";
import type { Day } from "../../server/core/calendar.ts";
import { sum } from "../../server/core/units.ts";
import type { DayInfo } from "../../server/http/api/days.ts";
import type { TradeInfo } from "../../server/http/api/market.ts";
import { call, listAll } from "../service/client.ts";
import { useDirectory } from "../service/names.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useCommunity, useLocale } from "../shell/community.ts";
import { DayPage } from "../shell/day-page.tsx";
import { hrefOf } from "../shell/router.ts";
import { t } from "../text/language.ts";
import { dayOf, shortDay } from "../text/locale.ts";
import { rich } from "../text/rich.tsx";
import { kwh } from "../text/words.ts";
import { Card } from "../ui/card.tsx";
import { Stat } from "../ui/figures.tsx";
import { Notice } from "../ui/notice.tsx";
import { CommunityFlows } from "./flows.tsx";
import { TradeMap } from "./map.tsx";
import { OrderBook } from "./order-book.tsx";
import { priceRange } from "./order-words.ts";
import { PriceChart } from "./price-chart.tsx";
import { TradeList } from "./trade-list.tsx";

export function MarketView(): VNode {
  return <DayPage title={t("view.market")} Content={MarketDay} />;
}

function MarketDay({ day }: { day: Day }): VNode {
  const date = formatDay(day);
  const directory = useDirectory();
  const resource = useResource(() => call("GET /api/days/{day}", { day: date }));
  // Trades change only when a book is cleared, and there may be many.
  const cleared = resource.data?.trades ?? 0;
  const trades = useResource(
    async () => (cleared > 0 ? listAll("GET /api/trades", { day: date }) : []),
    [cleared],
    { live: false },
  );
  return (
    <Loaded resource={resource}>
      {(info) => (
        <>
          <OpenBook shown={date} />
          <Figures info={info} trades={trades.data ?? []} />
          <div class="columns level">
            <Card
              title={t("market.prices")}
              lead={t(info.rules?.own ? "market.ownPricesLead" : "market.pricesLead")}
            >
              <PriceChart info={info} />
            </Card>
            <CommunityFlows info={info} />
          </div>
          <div class="columns">
            {info.rules?.market !== "none" && <OrderBook info={info} directory={directory} />}
            <div class="stack">
              <TradeMap info={info} trades={trades.data ?? []} directory={directory} />
              {info.rules?.market !== "none" && (
                <Card title={t("market.trades")}>
                  <Loaded resource={trades}>
                    {(items) => (
                      <TradeList
                        trades={items}
                        parties={({ seller, buyer }) =>
                          `${directory.name(seller)} → ${directory.name(buyer)}`
                        }
                      />
                    )}
                  </Loaded>
                </Card>
              )}
            </div>
          </div>
        </>
      )}
    </Loaded>
  );
}

function OpenBook({ shown }: { shown: string }): VNode | null {
  const { openBooks } = useCommunity();
  const locale = useLocale();
  const book = openBooks.find(({ day }) => day === shown) ?? openBooks[0];
  if (!book) return null;
  const day = dayOf(book.day);
  const isShown = book.day === shown;
  const action = (
    <a
      class="button compact"
      href={hrefOf(isShown ? { view: "member", tab: "trade" } : { view: "market", day })}
    >
      {isShown ? t("trade.new") : t("market.seeOrders")}
    </a>
  );
  return (
    <Notice tone="info" action={action}>
      {rich("market.open", { day: shortDay(day), at: locale.moment(book.closesAt) })}
    </Notice>
  );
}

function Figures({ info, trades }: { info: DayInfo; trades: TradeInfo[] }): VNode {
  const locale = useLocale();
  const energy = sum(trades.map(({ wh }) => wh));
  const value = sum(trades.map(({ wh, priceMicros }) => wh * priceMicros));
  const metered = (wh: number): string => (info.revision > 0 ? kwh(wh) : "–");
  const whenKnown = info.revision > 0 ? t("market.allMeters") : t("market.onceSettled");
  return (
    <dl class="stats panel">
      {info.rules?.market !== "none" && (
        <>
          <Stat
            label={t("energy.tradedAhead")}
            note={t("market.counts", { trades: info.trades, orders: info.orders })}
          >
            {kwh(info.tradedWh)}
          </Stat>
          <Stat
            label={t("market.meanPrice")}
            note={t("market.supplier", { price: priceRange(locale, info.tariff.importMicros) })}
          >
            {energy > 0 ? locale.price(value / energy) : "–"}
          </Stat>
        </>
      )}
      <Stat label={t("energy.drawn")} note={whenKnown}>
        {metered(info.importWh)}
      </Stat>
      <Stat label={t("energy.fedIn")} note={whenKnown}>
        {metered(info.exportWh)}
      </Stat>
    </dl>
  );
}
