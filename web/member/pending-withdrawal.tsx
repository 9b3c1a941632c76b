import type { VNode } from "preact";
import { SECONDS_PER_DAY } from "../../server/core/calendar.ts";
import type { MemberInfo } from "../../server/http/api/members.ts";
import { call } from "../service/client.ts";
import { useCommunity, useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { Notice } from "../ui/notice.tsx";
import { TaskButton, TaskProblem, useTask } from "../ui/task.tsx";

const MAX_SKIPPED_DAYS = 7;

export function PendingWithdrawal({
  amount,
  dueAt,
  lapsesAt,
}: NonNullable<MemberInfo["withdrawal"]>): VNode {
  const { now, demo } = useCommunity();
  const locale = useLocale();
  const task = useTask();
  const isDue = now >= dueAt;
  const hasLapsed = lapsesAt !== null && now >= lapsesAt;
  const skipAhead = async (): Promise<void> => {
    const days = Math.min(Math.ceil((dueAt - now) / SECONDS_PER_DAY), MAX_SKIPPED_DAYS);
    const later = await call("POST /api/demo/next-day", {}, { days });
    // The demo's clock stops at the same time each morning, which may be a few seconds short.
    if (later.now < dueAt) await call("POST /api/demo/next-day", {}, { days: 1 });
  };
  const action = (
    <span class="row">
      {!isDue && demo && (
        <TaskButton task={task} look="compact" work={skipAhead}>
          {t("demo.skip")}
        </TaskButton>
      )}
      {isDue && !hasLapsed && (
        <TaskButton
          task={task}
          look="compact primary"
          work={async ({ wallet }) => {
            await (await wallet()).withdraw();
            return t("withdrawal.done");
          }}
        >
          {t("withdrawal.collect")}
        </TaskButton>
      )}
      <TaskButton
        task={task}
        look="compact"
        work={async ({ wallet }) => {
          await (await wallet()).requestWithdrawal(0n);
          return t("withdrawal.cancelled");
        }}
      >
        {t("withdrawal.cancel")}
      </TaskButton>
    </span>
  );
  return (
    <>
      <Notice
        tone={hasLapsed ? "warn" : isDue ? "good" : "info"}
        title={t("withdrawal.title", { amount: locale.money(amount) })}
        action={action}
      >
        {hasLapsed
          ? t("error.WithdrawalLapsed")
          : isDue
            ? t("withdrawal.ready")
            : t("withdrawal.due", { at: locale.moment(Math.ceil(dueAt / 60) * 60) })}{" "}
        {lapsesAt !== null && !hasLapsed && t("withdrawal.lapses", { at: locale.moment(lapsesAt) })}
      </Notice>
      <TaskProblem task={task} />
    </>
  );
}
