import type { VNode } from "preact";
import type { DayLine, Item } from "../../server/core/statement.ts";
import { parseMoney, sum, sumMoney } from "../../server/core/units.ts";
import type { MemberInfo, WalletInfo } from "../../server/http/api/members.ts";
import { call, listAll } from "../service/client.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useSession } from "../service/session.ts";
import { useLocale } from "../shell/community.ts";
import { hrefOf } from "../shell/router.ts";
import { SignedIn } from "../shell/signed-in.tsx";
import { t } from "../text/language.ts";
import { kwh } from "../text/words.ts";
import { Card } from "../ui/card.tsx";
import { DayPicker } from "../ui/day-picker.tsx";
import { Hash, Stat } from "../ui/figures.tsx";
import { Table } from "../ui/table.tsx";
import { Balance } from "./balance.tsx";
import { NoBills, payOrEarn } from "./bill.tsx";
import { useBilledDay } from "./billed-day.ts";
import { DayChart } from "./day-chart.tsx";
import { PendingWithdrawal } from "./pending-withdrawal.tsx";

const RECENT_DAYS = 30;

export function Overview({ wallet, member }: { wallet: WalletInfo; member: MemberInfo }): VNode {
  const isSignedIn = useSession() !== undefined;
  const recent = useResource(async () => {
    if (!isSignedIn) return [];
    const query = { member: member.member, limit: RECENT_DAYS };
    return (await call("GET /api/members/{member}/bills", query)).items;
  }, [isSignedIn]);
  return (
    <>
      {member.withdrawal && <PendingWithdrawal {...member.withdrawal} />}
      <div class="columns wide-last level">
        <Balance wallet={wallet} member={member} />
        <SignedIn title={t("signIn.forEnergy")}>
          <Card title={t("savings.title")}>
            <Loaded resource={recent}>
              {(bills) => (bills.length > 0 ? <Savings bills={bills} /> : <NoBills />)}
            </Loaded>
          </Card>
        </SignedIn>
      </div>
      {recent.data?.length ? <YourDay member={member.member} bills={recent.data} /> : null}
      <Transfers member={member.member} />
    </>
  );
}

function Savings({ bills }: { bills: DayLine[] }): VNode {
  const locale = useLocale();
  const total = (key: "saving" | "bill" | "gridOnly"): bigint =>
    sumMoney(bills.map((bill) => parseMoney(bill[key])));
  const energy = (...items: Item[]): string =>
    kwh(sum(bills.flatMap((bill) => items.map((item) => bill.items[item].wh))));
  const saving = total("saving");
  const [bill, plain] = [payOrEarn(total("bill")), payOrEarn(total("gridOnly"))];
  return (
    <>
      <dl class="stats">
        <Stat
          label={saving < 0n ? t("savings.extra") : t("savings.saved")}
          note={t("savings.inDays", { n: bills.length })}
        >
          <span class={saving < 0n ? undefined : "good"}>
            {locale.money(payOrEarn(saving).amount)}
          </span>
        </Stat>
        <Stat label={t(`savings.you.${bill.way}`)} note={t("savings.beforeVat")}>
          {locale.money(bill.amount)}
        </Stat>
        <Stat label={t("energy.fromNeighbours")}>{energy("fromNeighbours", "bought")}</Stat>
        <Stat label={t("energy.toNeighbours")}>{energy("toNeighbours", "sold")}</Stat>
      </dl>
      <p class="small muted">
        {t(`savings.plain.${plain.way}`, { amount: locale.money(plain.amount) })}{" "}
        <a href={hrefOf({ view: "member", tab: "bills" })}>{t("savings.toBills")}</a>
      </p>
    </>
  );
}

function YourDay({ member, bills }: { member: number; bills: DayLine[] }): VNode {
  const { days, day, resource } = useBilledDay(member, bills);
  return (
    <Card
      title={t("dayChart.title")}
      lead={t("energy.aboveAndBelow")}
      aside={<DayPicker days={days} day={day} />}
    >
      <Loaded resource={resource}>{(data) => <DayChart data={data} />}</Loaded>
    </Card>
  );
}

function Transfers({ member }: { member: number }): VNode | null {
  const locale = useLocale();
  const { data } = useResource(() => listAll("GET /api/members/{member}/transfers", { member }));
  if (!data?.length) return null;
  return (
    <Card title={t("money.title")}>
      <Table
        label={t("money.list")}
        rows={data}
        firstRows={5}
        columns={[
          {
            title: t("money.kind"),
            cell: ({ kind }) => (kind === "deposit" ? t("money.deposit") : t("money.withdrawal")),
          },
          {
            title: t("common.transaction"),
            roomy: true,
            cell: ({ origin }) => <Hash value={origin.transaction} />,
          },
          { title: t("common.amount"), numeric: true, cell: ({ amount }) => locale.money(amount) },
        ]}
      />
    </Card>
  );
}
