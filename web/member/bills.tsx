import type { VNode } from "preact";
import type { DayLine } from "../../server/core/statement.ts";
import { parseMoney } from "../../server/core/units.ts";
import { listAll } from "../service/client.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useLocale } from "../shell/community.ts";
import { hrefOf } from "../shell/router.ts";
import { MemberStatement } from "../statements/member-statement.tsx";
import { t } from "../text/language.ts";
import { dayOf, longDay, shortDay } from "../text/locale.ts";
import { Card } from "../ui/card.tsx";
import { DayPicker } from "../ui/day-picker.tsx";
import { Icon } from "../ui/icon.tsx";
import { Table } from "../ui/table.tsx";
import { Bill, NoBills, payOrEarn } from "./bill.tsx";
import { useBilledDay } from "./billed-day.ts";
import { DayChart } from "./day-chart.tsx";
import { HowItWorks } from "./how-it-works.tsx";

export function Bills({ member }: { member: number }): VNode {
  const resource = useResource(() => listAll("GET /api/members/{member}/bills", { member }));
  return (
    <Loaded resource={resource}>
      {(bills) =>
        bills.length > 0 ? (
          <>
            <OneDay member={member} bills={bills} />
            <div class="columns">
              <AllDays bills={bills} />
              <MemberStatement member={member} />
            </div>
          </>
        ) : (
          <div class="panel">
            <NoBills />
          </div>
        )
      }
    </Loaded>
  );
}

function OneDay({ member, bills }: { member: number; bills: DayLine[] }): VNode {
  const { days, day, resource } = useBilledDay(member, bills);
  const revision = resource.data?.bill?.revision ?? 0;
  return (
    <>
      <div class="heading">
        <h2>{longDay(day)}</h2>
        <DayPicker days={days} day={day} />
      </div>
      <div class="columns wide-last">
        <Card
          title={t("bill.title")}
          lead={
            <>
              {revision > 1 && t("bill.corrected", { revision })} {t("bill.smallPrint")}
            </>
          }
        >
          <Loaded resource={resource}>
            {({ bill, ceiling }) => (bill ? <Bill bill={bill} ceiling={ceiling} /> : <NoBills />)}
          </Loaded>
          <a class="button" href={hrefOf({ view: "audit", day })}>
            <Icon name="shield" />
            {t("bill.check")}
          </a>
        </Card>
        <div class="stack">
          <Card title={t("bill.energy")} lead={t("energy.aboveAndBelow")}>
            <Loaded resource={resource}>{(data) => <DayChart data={data} />}</Loaded>
          </Card>
          <HowItWorks />
        </div>
      </div>
    </>
  );
}

function AllDays({ bills }: { bills: DayLine[] }): VNode {
  const locale = useLocale();
  const inWords = (money: string): string => {
    const { way, amount } = payOrEarn(parseMoney(money));
    return t(`bills.${way}`, { amount: locale.money(amount) });
  };
  return (
    <Card title={t("bills.dayByDay")}>
      <Table
        label={t("bills.list")}
        rows={bills}
        firstRows={7}
        columns={[
          {
            title: t("common.day"),
            cell: ({ day, missing }) => (
              <>
                <a
                  href={hrefOf({ view: "member", tab: "bills", day: dayOf(day) })}
                  onClick={() => scrollTo(0, 0)}
                >
                  {shortDay(dayOf(day))}
                </a>
                {missing > 0 && <small>{t("dayState.provisional")}</small>}
              </>
            ),
          },
          {
            title: t("bills.plain"),
            numeric: true,
            roomy: true,
            cell: ({ gridOnly }) => inWords(gridOnly),
          },
          { title: t("common.you"), numeric: true, cell: ({ bill }) => inWords(bill) },
          { title: t("common.saved"), numeric: true, cell: ({ saving }) => locale.money(saving) },
        ]}
      />
    </Card>
  );
}
