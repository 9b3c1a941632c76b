import type { VNode } from "preact";
import { ITEM_KEYS, ITEMS } from "../../server/core/statement.ts";
import type { Amounts, DayLine, Item } from "../../server/core/statement.ts";
import { parseMoney } from "../../server/core/units.ts";
import type { Micros } from "../../server/core/units.ts";
import { meanPrice } from "../market/deals.ts";
import { useCommunity, useLocale } from "../shell/community.ts";
import { duration, kwh } from "../text/words.ts";
import { Fact } from "../ui/figures.tsx";
import { Empty, Notice } from "../ui/notice.tsx";
import { Table } from "../ui/table.tsx";

/** A signed amount as people say it. */
export function payOrEarn(micros: Micros): { verb: string; past: string; amount: Micros } {
  return micros < 0n
    ? { verb: "earn", past: "earned", amount: -micros }
    : { verb: "pay", past: "paid", amount: micros };
}

export function NoBills(): VNode {
  const { demo } = useCommunity();
  return (
    <Empty icon="receipt" title="No bills yet">
      Your first bill comes after your first day, once its readings are in.
      {demo && " Press Next day to get there."}
    </Empty>
  );
}

/** A day's bill beside the plain tariff, and what it is made of. */
export function Bill({ bill, ceiling }: { bill: DayLine; ceiling: string | null }): VNode {
  const { slotMinutes } = useCommunity();
  const locale = useLocale();
  const own = payOrEarn(parseMoney(bill.bill));
  const plain = payOrEarn(parseMoney(bill.gridOnly));
  const saving = parseMoney(bill.saving);
  const bound = ceiling === null ? undefined : payOrEarn(parseMoney(ceiling));
  return (
    <>
      {bill.missing > 0 && (
        <Notice tone="warn" title="This bill is provisional">
          Readings for {duration(bill.missing * slotMinutes * 60)} are missing. They are not
          guessed: the bill is corrected when they arrive.
        </Notice>
      )}
      <dl class="versus">
        <div class="tone-good">
          <dt>You {own.verb}</dt>
          <dd>{locale.money(own.amount)}</dd>
        </div>
        <div class="tone-neutral">
          <dt>Plain tariff: {plain.verb}</dt>
          <dd>{locale.money(plain.amount)}</dd>
        </div>
      </dl>
      <p>
        {saving >= 0n ? (
          <>
            You are <strong class="good">{locale.money(saving)} better off</strong> than on the
            supplier's plain tariff.
          </>
        ) : (
          <>
            You are <strong>{locale.money(-saving)} worse off</strong> than on the supplier's plain
            tariff. Trades are firm, and what you traded did not match what your meter showed.
          </>
        )}
      </p>
      <Items items={bill.items} credits={false} />
      <Items items={bill.items} credits />
      <dl class="facts">
        <Fact label={own.verb === "pay" ? "Taken from your balance" : "Added to your balance"}>
          {locale.money(own.amount, 6)}
        </Fact>
        {bound && (
          <Fact
            label={
              bound.verb === "pay"
                ? "The most it could have been"
                : "The least you could have earned"
            }
          >
            {locale.money(bound.amount, 6)}
          </Fact>
        )}
      </dl>
    </>
  );
}

/** What the member is paid for. The rest is what they pay for. */
const CREDITS: readonly Item[] = ["toGrid", "toNeighbours", "sold"];

function Items({ items, credits }: { items: Amounts["items"]; credits: boolean }): VNode | null {
  const locale = useLocale();
  const rows = ITEM_KEYS.filter((item) => CREDITS.includes(item) === credits)
    .map((item) => ({
      label: ITEMS[item],
      wh: items[item].wh,
      valueMicros: parseMoney(items[item].amount) * (credits ? -1n : 1n),
    }))
    .filter(({ wh, valueMicros }) => wh !== 0 || valueMicros !== 0n);
  if (rows.length === 0) return null;
  const title = credits ? "You are paid for" : "You pay for";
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
                  {kwh(row.wh)} at {locale.price(meanPrice(row))}
                </small>
              )}
            </>
          ),
        },
        {
          title: "Amount",
          numeric: true,
          untitled: true,
          cell: (row) => locale.money(row.valueMicros),
        },
      ]}
    />
  );
}
