import type { VNode } from "preact";
import type { MemberInfo } from "../../server/http/api/members.ts";
import { useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { Hash } from "../ui/figures.tsx";
import { Notice } from "../ui/notice.tsx";
import { TaskButton, TaskProblem, useTask } from "../ui/task.tsx";

/** A new wallet that the member can refuse, and a meter key that lacks the operator's consent. */
export function PendingDecisions({ member }: { member: MemberInfo }): VNode {
  const { newWallet, meterConsent, mandate } = member;
  const locale = useLocale();
  const task = useTask();
  const refuse = (
    <TaskButton
      task={task}
      look="compact primary"
      work={async ({ wallet }) => {
        await (await wallet()).keepWallet();
        return t("newWallet.refused");
      }}
    >
      {t("newWallet.refuse")}
    </TaskButton>
  );
  return (
    <>
      {newWallet && (
        <Notice tone="bad" title={t("newWallet.title")} action={refuse}>
          {t("newWallet.text", { at: locale.moment(newWallet.dueAt) })}{" "}
          <Hash value={newWallet.wallet} />
        </Notice>
      )}
      <TaskProblem task={task} />
      {meterConsent !== "given" && BigInt(mandate.meterKey) !== 0n && (
        <Notice tone="warn" title={t("consent.title")}>
          {t("consent.text")} <Hash value={mandate.meterKey} />
        </Notice>
      )}
    </>
  );
}
