import type { VNode } from "preact";
import { call } from "../service/client.ts";
import { t } from "../text/language.ts";
import { Notice } from "../ui/notice.tsx";
import { TaskButton, TaskProblem, useTask } from "../ui/task.tsx";

export function Faucet({ address }: { address: string }): VNode {
  const task = useTask();
  const tap = async (): Promise<void> => {
    await call("POST /api/demo/faucet", {}, { address });
  };
  const action = (
    <TaskButton task={task} work={tap} look="compact">
      {t("demo.faucet")}
    </TaskButton>
  );
  return (
    <>
      <Notice tone="neutral" action={action}>
        {t("demo.free")}
      </Notice>
      <TaskProblem task={task} />
    </>
  );
}
