import type { VNode } from "preact";
import { call } from "../service/client.ts";
import { isOffline } from "../service/live.ts";
import { t } from "../text/language.ts";
import { dayOf, longDay } from "../text/locale.ts";
import { rich } from "../text/rich.tsx";
import { Icon } from "../ui/icon.tsx";
import { Notice } from "../ui/notice.tsx";
import { useStore } from "../ui/store.ts";
import { TaskButton, TaskProblem, useTask } from "../ui/task.tsx";
import { connection } from "../wallet/connection.ts";
import { useCommunity, useLocale } from "./community.ts";

export function DemoBar(): VNode {
  const { now } = useCommunity();
  const locale = useLocale();
  const task = useTask();
  const nextDay = async (): Promise<string> => {
    const { today } = await call("POST /api/demo/next-day", {}, { days: 1 });
    return t("demo.nowIs", { day: longDay(dayOf(today)) });
  };
  return (
    <div class="demo-bar">
      <div class="frame">
        <p>{rich("demo.bar", { now: locale.moment(now) })}</p>
        <TaskButton task={task} work={nextDay} look="compact">
          {!task.step && <Icon name="next" />}
          {t("demo.nextDay")}
        </TaskButton>
      </div>
      {task.error !== undefined && (
        <div class="frame">
          <TaskProblem task={task} />
        </div>
      )}
    </div>
  );
}

export function OfflineNotice(): VNode | null {
  if (!useStore(isOffline)) return null;
  return (
    <Notice tone="warn" title={t("offline.title")}>
      {t("offline.text")}
    </Notice>
  );
}

export function WrongNetworkNotice(): VNode | null {
  const { name, addresses } = useCommunity();
  const connected = useStore(connection);
  const task = useTask();
  if (!connected || connected.chainId === addresses.chainId) return null;
  const action = (
    <TaskButton
      task={task}
      look="compact"
      work={async ({ wallet }) => {
        await wallet();
        return t("network.right");
      }}
    >
      {t("network.switch")}
    </TaskButton>
  );
  return (
    <>
      <Notice tone="warn" title={t("network.wrong")} action={action}>
        {t("network.wrongText", { name })}
      </Notice>
      <TaskProblem task={task} />
    </>
  );
}
