import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { parseMoney } from "../../server/core/units.ts";
import type { Entry } from "../../server/http/api/account.ts";
import { call } from "../service/client.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useLocale } from "../shell/community.ts";
import { hrefOf } from "../shell/router.ts";
import { t } from "../text/language.ts";
import { datedDay, dayOf } from "../text/locale.ts";
import { Card } from "../ui/card.tsx";
import { Segments } from "../ui/fields.tsx";
import { Hash } from "../ui/figures.tsx";
import { Badge, Empty } from "../ui/notice.tsx";
import { ShowMore, Table } from "../ui/table.tsx";

const FIRST_ROWS = 7;
const LARGEST_PAGE = 1000;

/** Payments and bills in one list, newest first. It loads only the rows that it shows. */
export function Entries({ member }: { member: number }): VNode {
  const [bills, setBills] = useState<"true" | "false">("true");
  const [wanted, setWanted] = useState(FIRST_ROWS);
  const resource = useResource(async () => {
    const items: Entry[] = [];
    for (;;) {
      const paging = { offset: items.length, limit: Math.min(wanted - items.length, LARGEST_PAGE) };
      const page = await call("GET /api/members/{member}/entries", { member, bills, ...paging });
      items.push(...page.items);
      if (page.next === null || items.length >= wanted) return { items, total: page.total };
    }
  }, [bills, wanted]);
  // The rows stay in sight while more are on their way.
  const last = useRef(resource);
  if (resource.data ?? resource.error) last.current = resource;
  const filter = (
    <Segments<typeof bills>
      label={t("money.kind")}
      options={[
        { value: "true", label: t("money.all") },
        { value: "false", label: t("money.payments") },
      ]}
      value={bills}
      onChange={setBills}
    />
  );
  return (
    <Card title={t("money.title")} aside={filter}>
      <Loaded resource={last.current}>
        {({ items, total }) => (
          <>
            {items.length > 0 ? (
              <Rows items={items} />
            ) : (
              <Empty icon="wallet" title={t("money.none")} />
            )}
            <ShowMore left={total - items.length} onClick={() => setWanted(wanted * 3)} />
          </>
        )}
      </Loaded>
    </Card>
  );
}

function Rows({ items }: { items: readonly Entry[] }): VNode {
  const locale = useLocale();
  const what = ({ day, kind, provisional, transaction }: Entry): VNode => (
    <span class="row">
      {kind === "bill" ? (
        <a
          href={hrefOf({ view: "member", tab: "bills", day: dayOf(day) })}
          onClick={() => scrollTo(0, 0)}
        >
          {t("money.bill")}
        </a>
      ) : (
        <strong>{t(`money.${kind}`)}</strong>
      )}
      {provisional && <Badge tone="warn" label={t("dayState.provisional")} />}
      {transaction && (
        <span class="roomy">
          <Hash value={transaction} />
        </span>
      )}
    </span>
  );
  const amount = ({ change }: Entry): VNode =>
    parseMoney(change) > 0n ? (
      <span class="good">+{locale.money(change)}</span>
    ) : (
      <>{locale.money(change)}</>
    );
  return (
    <Table
      label={t("money.list")}
      rows={items}
      firstRows={Infinity}
      columns={[
        {
          title: t("common.day"),
          cell: ({ day }) => <span class="unbroken">{datedDay(dayOf(day))}</span>,
        },
        { title: t("money.kind"), cell: what },
        { title: t("common.amount"), numeric: true, cell: amount },
      ]}
    />
  );
}
