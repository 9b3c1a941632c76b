import type { ComponentChildren, VNode } from "preact";
import { useIsDisplaced, useSession } from "../service/session.ts";
import { t } from "../text/language.ts";
import { Empty } from "../ui/notice.tsx";
import { useStore } from "../ui/store.ts";
import { TaskButton, TaskProblem, useTask } from "../ui/task.tsx";
import type { Task } from "../ui/task.tsx";
import { connection } from "../wallet/connection.ts";
import { chooseWallet } from "./account.tsx";

/** Signs in, or first asks for a wallet. */
export function SignInButton({ task, look }: { task: Task; look: string }): VNode {
  return useStore(connection) ? (
    <TaskButton task={task} look={look} work={async ({ entry }) => (await entry()).signIn()}>
      {t("signIn.button")}
    </TaskButton>
  ) : (
    <button type="button" class={`button ${look}`} onClick={chooseWallet}>
      {t("signIn.button")}
    </button>
  );
}

/** Private content, or the way to it. */
export function SignedIn({
  title,
  children,
}: {
  title: string;
  children: ComponentChildren;
}): VNode {
  const task = useTask();
  const isDisplaced = useIsDisplaced();
  const hasPasskey = useStore(connection)?.wallet.passkey !== undefined;
  if (useSession()) return <>{children}</>;
  return (
    <div class="panel">
      <Empty icon="shield" title={title} action={<SignInButton task={task} look="primary" />}>
        {t(isDisplaced ? "signIn.displaced" : hasPasskey ? "signIn.whyPasskey" : "signIn.why")}
      </Empty>
      <TaskProblem task={task} />
    </div>
  );
}
