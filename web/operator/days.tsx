import type { VNode } from "preact";
import { daysBetween, formatDay } from "../../server/core/calendar.ts";
import type { Day } from "../../server/core/calendar.ts";
import type { DaySummary } from "../../server/http/api/days.ts";
import type { Overview } from "../../server/http/api/operator.ts";
import { useDays } from "../service/days.ts";
import { Loaded } from "../service/resource.tsx";
import { useLocale } from "../shell/community.ts";
import { hrefOf } from "../shell/router.ts";
import { t } from "../text/language.ts";
import { dayOf, dayRange, shortDay } from "../text/locale.ts";
import { dayState } from "../text/terms.ts";
import { kwh } from "../text/words.ts";
import { Card } from "../ui/card.tsx";
import { Badge } from "../ui/notice.tsx";
import { Table } from "../ui/table.tsx";

/** A longer run of days without readings takes one row. */
const MOST_BLANK_ROWS = 7;

/** A row with `until` stands for days that have no readings, and so are not on the chain. */
type Row = DaySummary & { until?: Day };

function blankRows({ first, last }: Overview["blankDays"][number]): Row[] {
  const row = (day: Day, until: Day): Row => ({
    ...{ day: formatDay(day), until, state: "awaiting-readings", bill: "0" },
    ...{
      orders: 0,
      trades: 0,
      tradedWh: 0,
      revision: 0,
      billed: 0,
      incomplete: 0,
      importWh: 0,
      exportWh: 0,
    },
  });
  const days = daysBetween(dayOf(first), dayOf(last));
  return days.length > MOST_BLANK_ROWS
    ? [row(days[0]!, days.at(-1)!)]
    : days.map((day) => row(day, day));
}

function nameOf({ day: date, until }: Row): VNode {
  const day = dayOf(date);
  if (until !== undefined) {
    return <>{until > day ? dayRange({ from: day, to: until }) : shortDay(day)}</>;
  }
  return (
    <a class="unbroken" href={hrefOf({ view: "audit", day })}>
      {shortDay(day)}
    </a>
  );
}

export function Days({ blank }: { blank: Overview["blankDays"] }): VNode {
  const locale = useLocale();
  return (
    <Card title={t("days.title")}>
      <Loaded resource={useDays()}>
        {(days) => (
          <Table
            label={t("days.list")}
            rows={[...days, ...blank.flatMap(blankRows)].sort((a, b) => b.day.localeCompare(a.day))}
            columns={[
              { title: t("common.day"), cell: nameOf },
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
