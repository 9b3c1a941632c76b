import type { VNode } from "preact";
import type { Day } from "../../server/core/calendar.ts";
import { verifyOnArrival } from "../audit/verify.tsx";
import { MemberInvoices } from "../invoices/member-invoices.tsx";
import { Loaded } from "../service/resource.tsx";
import { hrefOf } from "../shell/router.ts";
import { MemberStatement } from "../statements/member-statement.tsx";
import { t } from "../text/language.ts";
import { longDay } from "../text/locale.ts";
import { Card } from "../ui/card.tsx";
import { DayPicker, useChosenDay } from "../ui/day-picker.tsx";
import { Icon } from "../ui/icon.tsx";
import { Bill, NoBills } from "./bill.tsx";
import { useBilledDays, useMemberDay } from "./billed-day.ts";
import { DayChart } from "./day-chart.tsx";
import { Entries } from "./entries.tsx";
import { HowItWorks } from "./how-it-works.tsx";

export function Bills({ member }: { member: number }): VNode {
  return (
    <Loaded resource={useBilledDays(member)}>
      {(days) =>
        days.length > 0 ? (
          <>
            <MemberInvoices member={member} />
            <OneDay member={member} days={days} />
            <div class="columns">
              <Entries member={member} />
              <MemberStatement member={member} />
            </div>
          </>
        ) : (
          <div class="columns level">
            <div class="panel">
              <NoBills />
            </div>
            <HowItWorks />
          </div>
        )
      }
    </Loaded>
  );
}

function OneDay({ member, days }: { member: number; days: Day[] }): VNode {
  const day = useChosenDay(days, days.at(-1))!;
  const resource = useMemberDay(member, day);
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
            {(data) => (data.bill ? <Bill bill={data.bill} day={data} /> : <NoBills />)}
          </Loaded>
          <a class="button" href={hrefOf({ view: "audit", day })} onClick={verifyOnArrival}>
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
