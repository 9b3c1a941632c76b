import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { OrderInfo, TradeInfo } from "../../server/http/api/market.ts";
import type { MemberInfo } from "../../server/http/api/members.ts";
import type { Deal } from "../market/deals.ts";
import { OrderList } from "../market/order-list.tsx";
import { PriceChart } from "../market/price-chart.tsx";
import { TradeList } from "../market/trade-list.tsx";
import { call, listAll } from "../service/client.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useCommunity, useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { dayOf, shortDay } from "../text/locale.ts";
import { duration } from "../text/words.ts";
import { Card } from "../ui/card.tsx";
import { Select } from "../ui/fields.tsx";
import { Empty } from "../ui/notice.tsx";
import { TaskButton, TaskProblem, useTask } from "../ui/task.tsx";
import { ForecastCard, useForecast } from "./forecast.tsx";
import { OrderForm } from "./order-form.tsx";

const LATEST_ORDERS = 100;
const LATEST_TRADES = 1000;

export function Trade({ member, mandate }: MemberInfo): VNode {
  const { market, openBooks } = useCommunity();
  const closed =
    market === "none" ? (
      <Empty icon="sun" title={t("trade.noMarket")}>
        {t("trade.noMarketText")}
      </Empty>
    ) : (
      <Empty icon="clock" title={t("trade.closed")}>
        {t("trade.closedText")}
      </Empty>
    );
  return (
    <>
      {openBooks.length > 0 ? (
        <NewOrder member={member} isAutomatic={mandate.limits.maxSlotWh > 0} />
      ) : (
        <div class="panel">{closed}</div>
      )}
      {market !== "none" && (
        <div class="columns">
          <Orders member={member} />
          <Trades member={member} />
        </div>
      )}
    </>
  );
}

function NewOrder({ member, isAutomatic }: { member: number; isAutomatic: boolean }): VNode {
  const { openBooks, now } = useCommunity();
  const locale = useLocale();
  const books = openBooks.map((book) => ({
    ...book,
    value: `${book.day} ${book.gate}`,
    label: `${shortDay(dayOf(book.day))} (${t(`gate.${book.gate}`)})`,
  }));
  const [chosen, choose] = useState<string | undefined>(undefined);
  const { day, gate, closesAt, value } = books.find((book) => book.value === chosen) ?? books[0]!;
  const resource = useResource(() => call("GET /api/days/{day}", { day }), [day]);
  const forecast = useForecast(member, day);
  return (
    <div class="columns wide-last">
      <Card title={t("trade.new")} lead={isAutomatic && t("trade.automatic")}>
        <Select
          label={t("trade.day")}
          options={books}
          value={value}
          onChange={choose}
          hint={t("trade.closes", { left: duration(closesAt - now), at: locale.moment(closesAt) })}
        />
        <Loaded resource={resource}>
          {({ tariff }) => (
            <OrderForm book={{ day: dayOf(day), gate }} tariff={tariff} forecast={forecast} />
          )}
        </Loaded>
      </Card>
      <div class="stack">
        <ForecastCard forecast={forecast} />
        <Card title={t("trade.prices", { day: shortDay(dayOf(day)) })} lead={t("trade.pricesLead")}>
          <Loaded resource={resource}>{(info) => <PriceChart info={info} />}</Loaded>
        </Card>
      </div>
    </div>
  );
}

function Orders({ member }: { member: number }): VNode {
  const task = useTask();
  const resource = useResource(() => call("GET /api/orders", { member, limit: LATEST_ORDERS }));
  const cancel = ({ day, gate, order, status }: OrderInfo): VNode | false =>
    status === "open" && (
      <TaskButton
        task={task}
        look="compact"
        work={async ({ wallet }) => {
          await (await wallet()).cancelOrder({ day: dayOf(day), gate, order });
          return t("trade.cancelled");
        }}
      >
        {t("trade.cancel")}
      </TaskButton>
    );
  return (
    <Card title={t("trade.orders")}>
      <TaskProblem task={task} />
      <Loaded resource={resource}>
        {({ items }) =>
          items.length > 0 ? (
            <OrderList orders={items} title={({ day }) => shortDay(dayOf(day))} action={cancel} />
          ) : (
            <Empty icon="market" title={t("trade.noOrders")}>
              {t("trade.noOrdersText")}
            </Empty>
          )
        }
      </Loaded>
    </Card>
  );
}

/** The latest days' trades. A page may end within a day, whose sums would then fall short. */
async function latestTrades(member: number): Promise<TradeInfo[]> {
  const { items, next } = await call("GET /api/trades", { member, limit: LATEST_TRADES });
  if (next === null) return items;
  const { day } = items.at(-1)!;
  const whole = await listAll("GET /api/trades", { member, day });
  return [...items.filter((trade) => trade.day !== day), ...whole];
}

function Trades({ member }: { member: number }): VNode {
  const parties = ({ seller, buyer }: Deal): string =>
    seller === member
      ? t("trade.soldTo", { member: buyer })
      : t("trade.boughtFrom", { member: seller });
  return (
    <Card title={t("trade.trades")}>
      <Loaded resource={useResource(() => latestTrades(member))}>
        {(trades) => <TradeList trades={trades} parties={parties} />}
      </Loaded>
    </Card>
  );
}
