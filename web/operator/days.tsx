import type { VNode } from "preact";
import { useDays } from "../service/days.ts";
import { Loaded } from "../service/resource.tsx";
import { useLocale } from "../shell/community.ts";
import { hrefOf } from "../shell/router.ts";
import { t } from "../text/language.ts";
import { dayOf, shortDay } from "../text/locale.ts";
import { dayState } from "../text/terms.ts";
import { kwh } from "../text/words.ts";
import { Card } from "../ui/card.tsx";
import { Badge } from "../ui/notice.tsx";
import { Table } from "../ui/table.tsx";

export function Days(): VNode {
  const locale = useLocale();
  return (
    <Card title={t("days.title")}>
      <Loaded resource={useDays()}>
        {(days) => (
          <Table
            label={t("days.list")}
            rows={days}
            columns={[
              {
                title: t("common.day"),
                cell: ({ day }) => (
                  <a class="unbroken" href={hrefOf({ view: "audit", day: dayOf(day) })}>
                    {shortDay(dayOf(day))}
                  </a>
                ),
              },
              {
                title: t("days.state"),
                cell: ({ state, incomplete, revision }) => (
                  <>
                    <Badge {...dayState(state)} />
                    {incomplete > 0 && <small>{t("days.waitingFor", { n: incomplete })}</small>}
                    {revision > 1 && <small>{t("days.corrected", { n: revision - 1 })}</small>}
                  </>
                ),
              },
              { title: t("days.orders"), numeric: true, roomy: true, cell: ({ orders }) => orders },
              {
                title: t("energy.traded"),
                numeric: true,
                roomy: true,
                cell: ({ tradedWh }) => kwh(tradedWh),
              },
              {
                title: t("days.billed"),
                numeric: true,
                cell: ({ revision, bill }) => (revision > 0 ? locale.money(bill) : "–"),
              },
            ]}
          />
        )}
      </Loaded>
    </Card>
  );
}
