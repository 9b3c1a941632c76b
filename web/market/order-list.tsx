import type { ComponentChildren, VNode } from "preact";
import type { OrderInfo } from "../../server/http/api/market.ts";
import { useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { dayOf } from "../text/locale.ts";
import { Badge } from "../ui/notice.tsx";
import { Table } from "../ui/table.tsx";
import { describeLegs, orderStatus } from "./order-words.ts";

interface OrderListProps {
  orders: readonly OrderInfo[];
  title(order: OrderInfo): string;
  /** Given where the orders are those of many members. */
  namesIn?(order: OrderInfo): string;
  action?(order: OrderInfo): ComponentChildren;
}

export function OrderList({ orders, title, namesIn, action }: OrderListProps): VNode {
  const locale = useLocale();
  const cell = (order: OrderInfo): VNode => (
    <>
      <div class="row order">
        <span>
          {title(order)}
          {order.nonce === 0 && <span class="muted small"> · {t("order.automatic")}</span>}
        </span>
        <Badge {...orderStatus(order)} />
        {action?.(order)}
      </div>
      {describeLegs(locale, dayOf(order.day), order.legs).map((line) => (
        <small>{line}</small>
      ))}
    </>
  );
  return (
    <Table
      label={t("order.list")}
      rows={orders}
      firstRows={5}
      namesIn={namesIn}
      columns={[{ title: t("order.title"), untitled: true, cell }]}
    />
  );
}
