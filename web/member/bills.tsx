import type { VNode } from "preact";
import type { DayLine } from "../../server/core/statement.ts";
import { parseMoney } from "../../server/core/units.ts";
import { listAll } from "../service/client.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useLocale } from "../shell/community.ts";
import { hrefOf } from "../shell/router.ts";
import { MemberStatement } from "../statements/member-statement.tsx";
import { dayOf, longDay, shortDay } from "../text/locale.ts";
import { Card } from "../ui/card.tsx";
import { DayPicker } from "../ui/day-picker.tsx";
import { Icon } from "../ui/icon.tsx";
import { Table } from "../ui/table.tsx";
import { Bill, NoBills, payOrEarn } from "./bill.tsx";
import { useBilledDay } from "./billed-day.ts";
import { DayChart } from "./day-chart.tsx";
import { HowItWorks } from "./how-it-works.tsx";

const SMALL_PRINT = "Before VAT. Each figure is rounded by itself.";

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
          title="Your bill"
          lead={
            revision > 1 ? `Corrected: this is version ${revision}. ${SMALL_PRINT}` : SMALL_PRINT
          }
        >
          <Loaded resource={resource}>
            {({ bill, ceiling }) => (bill ? <Bill bill={bill} ceiling={ceiling} /> : <NoBills />)}
          </Loaded>
          <a class="button" href={hrefOf({ view: "audit", day })}>
            <Icon name="shield" />
            Check this bill
          </a>
        </Card>
        <div class="stack">
          <Card
            title="The energy behind it"
            lead="What you used is above the line. What you passed on is below it."
          >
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
    const { verb, amount } = payOrEarn(parseMoney(money));
    return `${verb} ${locale.money(amount)}`;
  };
  return (
    <Card title="Day by day">
      <Table
        label="Your bills"
        rows={bills}
        firstRows={7}
        columns={[
          {
            title: "Day",
            cell: ({ day, missing }) => (
              <>
                <a
                  href={hrefOf({ view: "member", tab: "bills", day: dayOf(day) })}
                  onClick={() => scrollTo(0, 0)}
                >
                  {shortDay(dayOf(day))}
                </a>
                {missing > 0 && <small>Provisional</small>}
              </>
            ),
          },
          {
            title: "Plain tariff",
            numeric: true,
            roomy: true,
            cell: ({ gridOnly }) => inWords(gridOnly),
          },
          { title: "You", numeric: true, cell: ({ bill }) => inWords(bill) },
          { title: "Saved", numeric: true, cell: ({ saving }) => locale.money(saving) },
        ]}
      />
    </Card>
  );
}
