import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { call } from "../service/client.ts";
import { signOut } from "../service/session.ts";
import { t } from "../text/language.ts";
import { Dialog } from "../ui/dialog.tsx";
import { TaskButton, TaskProblem, useTask } from "../ui/task.tsx";

/** For an operator who came by a link: another link, and the way out. */
export function Access(): VNode {
  const task = useTask();
  const [made, setMade] = useState<{ link: string; minutes: number } | undefined>(undefined);
  const make = async (): Promise<void> => setMade(await call("POST /api/operator-links"));
  const leave = async (): Promise<void> => {
    if (confirm(t("access.confirmSignOut"))) await signOut();
  };
  return (
    <div>
      <span class="row">
        <TaskButton task={task} look="compact" work={make}>
          {t("access.newLink")}
        </TaskButton>
        <TaskButton task={task} look="compact quiet" work={leave}>
          {t("access.signOut")}
        </TaskButton>
      </span>
      <TaskProblem task={task} />
      {made && (
        <Dialog title={t("access.newLink")} onClose={() => setMade(undefined)}>
          <p class="small muted">{t("access.aboutLink", { minutes: made.minutes })}</p>
          <div class="control">
            <input
              readOnly
              aria-label={t("access.link")}
              value={made.link}
              onFocus={(event) => event.currentTarget.select()}
            />
          </div>
        </Dialog>
      )}
    </div>
  );
}
