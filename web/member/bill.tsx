import type { VNode } from "preact";
import { CREDIT_ITEMS, ITEM_KEYS } from "../../server/core/statement.ts";
import type { Amounts, Item } from "../../server/core/statement.ts";
import { parseMoney } from "../../server/core/units.ts";
import type { Micros } from "../../server/core/units.ts";
import type { MemberDay, OwnBill } from "../../server/http/api/bills.ts";
import { meanPrice } from "../market/deals.ts";
import { useCommunity, useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { rich } from "../text/rich.tsx";
import { duration, kwh } from "../text/words.ts";
import { Fact } from "../ui/figures.tsx";
import { Empty, Notice } from "../ui/notice.tsx";
import { Table } from "../ui/table.tsx";
import { unmetWh } from "./day-chart.tsx";

/** A signed amount as people say it. */
export function payOrEarn(micros: Micros): { way: "pay" | "earn"; amount: Micros } {
  return micros < 0n ? { way: "earn", amount: -micros } : { way: "pay", amount: micros };
}

export function NoBills(): VNode {
  const { demo } = useCommunity();
  return (
    <Empty icon="receipt" title={t("bill.none")}>
      {t("bill.firstComes")} {demo && t("demo.pressNextDay")}
    </Empty>
  );
}

/** A day's bill beside the plain tariff, and what it is made of. */
export function Bill({ bill, day }: { bill: OwnBill; day: MemberDay }): VNode {
  const { ceiling } = day;
  const posted = useCommunity().money === "bank" ? "invoiced" : "posted";
  const locale = useLocale();
  const own = payOrEarn(parseMoney(bill.bill));
  const plain = payOrEarn(parseMoney(bill.gridOnly));
  const saving = parseMoney(bill.saving);
  const bound = ceiling === null ? undefined : payOrEarn(parseMoney(ceiling));
  const supplier = bill.supplierBill && payOrEarn(parseMoney(bill.supplierBill));
  const isProvisional = bill.missing > 0 || bill.neighboursAwaited > 0;
  const tone = saving < 0n ? "warn" : isProvisional || saving === 0n ? "neutral" : "good";
  return (
    <>
      {isProvisional && <Provisional bill={bill} />}
      <dl class="versus">
        <div class={`tone-${tone}`}>
          <dt>{t(supplier ? `bill.community.${own.way}` : `bill.you.${own.way}`)}</dt>
          <dd>{locale.money(own.amount)}</dd>
        </div>
        <div class="tone-neutral">
          <dt>{t(supplier ? `bill.estimate.${supplier.way}` : `bill.plain.${plain.way}`)}</dt>
          <dd>{locale.money((supplier || plain).amount)}</dd>
        </div>
      </dl>
      <p>
        {supplier && t(`savings.plain.${plain.way}`, { amount: locale.money(plain.amount) })}{" "}
        {saving >= 0n
          ? rich(supplier ? "bill.betterInAll" : "bill.better", { amount: locale.money(saving) })
          : rich(supplier ? "bill.worseByKey" : "bill.worse", { amount: locale.money(-saving) })}
      </p>
      {bill.controlEarned !== undefined && (
        <ControlEarned micros={parseMoney(bill.controlEarned)} />
      )}
      <Unmet day={day} />
      <Items items={bill.items} credits={false} />
      <Items items={bill.items} credits />
      <dl class="facts">
        <Fact label={t(`bill.${posted}.${own.way}`)}>{locale.money(own.amount)}</Fact>
        {bound && <Fact label={t(`bill.bound.${bound.way}`)}>{locale.money(bound.amount)}</Fact>}
      </dl>
    </>
  );
}

function Provisional({ bill: { missing, neighboursAwaited } }: { bill: OwnBill }): VNode {
  const { slotMinutes, supply } = useCommunity();
  const wording = supply === "own" ? "bill.notFinal" : "bill.ownMissing";
  return (
    <Notice tone="warn" title={t("bill.provisional")}>
      {missing > 0 && t(wording, { time: duration(missing * slotMinutes * 60) })}{" "}
      {neighboursAwaited > 0 && t("bill.neighboursMissing", { n: neighboursAwaited })}
    </Notice>
  );
}

/** Why the items hold more energy than the meter shows. */
function Unmet({ day }: { day: MemberDay }): VNode {
  const notes = (["undelivered", "unused"] as const).map((kind) => {
    const wh = unmetWh(day, kind);
    return wh && <p class="small muted">{t(`bill.${kind}`, { energy: kwh(wh) })}</p>;
  });
  return <>{notes}</>;
}

function ControlEarned({ micros }: { micros: Micros }): VNode {
  const { way, amount } = payOrEarn(-micros);
  return <p>{rich(`bill.control.${way}`, { amount: useLocale().money(amount) })}</p>;
}

/** What the member is paid for. The rest is what they pay for. */
const CREDITS: readonly Item[] = [...CREDIT_ITEMS, "rebate"];

function Items({ items, credits }: { items: Amounts["items"]; credits: boolean }): VNode | null {
  const locale = useLocale();
  const rows = ITEM_KEYS.filter((item) => CREDITS.includes(item) === credits)
    .map((item) => ({
      label: t(`item.${item}`),
      wh: items[item].wh,
      valueMicros: parseMoney(items[item].amount) * (credits ? -1n : 1n),
    }))
    .filter(({ wh, valueMicros }) => wh !== 0 || valueMicros !== 0n);
  if (rows.length === 0) return null;
  const title = credits ? t("bill.credits") : t("bill.charges");
  return (
    <Table
      label={title}
      rows={rows}
      columns={[
        {
          title,
          cell: (row) => (
            <>
              {row.label}
              {row.wh > 0 && (
                <small>
                  {kwh(row.wh)} {t("prices.at", { price: locale.price(meanPrice(row)) })}
                </small>
              )}
            </>
          ),
        },
        {
          title: t("common.amount"),
          numeric: true,
          untitled: true,
          cell: (row) => locale.money(row.valueMicros),
        },
      ]}
    />
  );
}
