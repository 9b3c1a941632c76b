import type { VNode } from "preact";
import { formatDay } from "../../server/core/calendar.ts";
import type { Day } from "../../server/core/calendar.ts";
import type { MemberInfo, WalletInfo } from "../../server/http/api/members.ts";
import { call } from "../service/client.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useSession } from "../service/session.ts";
import { useCommunity } from "../shell/community.ts";
import { SignedIn } from "../shell/signed-in.tsx";
import { t } from "../text/language.ts";
import { datedDay, dayOf, dayRange } from "../text/locale.ts";
import { Card } from "../ui/card.tsx";
import { Notice } from "../ui/notice.tsx";
import { Balance } from "./balance.tsx";
import { BankBalance } from "./bank-balance.tsx";
import { useBilledDays } from "./billed-day.ts";
import { Entries } from "./entries.tsx";
import { FirstSteps, WhileYouWait } from "./first-day.tsx";
import { History } from "./history.tsx";
import { PendingWithdrawal } from "./pending-withdrawal.tsx";
import { Savings } from "./savings.tsx";

const RECENT_DAYS = 30;

export function Overview({ wallet, member }: { wallet: WalletInfo; member: MemberInfo }): VNode {
  const { money } = useCommunity();
  const isSignedIn = useSession() !== undefined;
  const billed = useBilledDays(member.member);
  const days = billed.data;
  return (
    <>
      {member.withdrawal && <PendingWithdrawal {...member.withdrawal} />}
      <div class="columns wide-last level">
        {money === "bank" ? (
          <BankBalance member={member} />
        ) : (
          <Balance wallet={wallet} member={member} />
        )}
        <SignedIn title={t("signIn.forEnergy")}>
          <Loaded resource={billed}>
            {(all) =>
              all.length > 0 ? (
                <Lately member={member} days={all} />
              ) : (
                <FirstSteps member={member} />
              )
            }
          </Loaded>
        </SignedIn>
      </div>
      {days &&
        (days.length > 0 ? <History member={member.member} days={days} /> : <WhileYouWait />)}
      {isSignedIn && <Entries member={member.member} />}
    </>
  );
}

function Lately({ member: { member, status }, days }: { member: MemberInfo; days: Day[] }): VNode {
  const today = dayOf(useCommunity().today);
  const to = days.at(-1)!;
  const from = days.find((day) => day > to - RECENT_DAYS)!;
  const period = { from: formatDay(from), to: formatDay(to) };
  const resource = useResource(
    () => call("GET /api/members/{member}/usage", { member, ...period }),
    [period],
  );
  // Yesterday's readings may still be on their way.
  const isBehind = to < today - 2 && status === "active";
  return (
    <Card title={t("savings.title")} lead={dayRange({ from, to })}>
      <Loaded resource={resource}>{({ total }) => total && <Savings usage={total} />}</Loaded>
      {isBehind && <Notice tone="neutral">{t("savings.behind", { day: datedDay(to) })}</Notice>}
    </Card>
  );
}
