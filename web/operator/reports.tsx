import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { GridReport } from "../../server/http/api/reports.ts";
import { call, listAll } from "../service/client.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { t } from "../text/language.ts";
import { datedDay, dayOf } from "../text/locale.ts";
import { Card } from "../ui/card.tsx";
import { Disc, Notice } from "../ui/notice.tsx";
import { TaskButton, TaskProblem, useTask } from "../ui/task.tsx";
import { AllocationCheck } from "./allocation-check.tsx";

/** The grid operator's reports, and the check of what they allocate. */
export function Reports(): VNode {
  const [changes, setChanges] = useState(0);
  const resource = useResource(() => listAll("GET /api/reports"), [changes]);
  const onChange = (): void => setChanges((count) => count + 1);
  return (
    <div class="stack">
      <div class="columns">
        <Upload onChange={onChange} />
        <Loaded resource={resource}>
          {(reports) => <Listed reports={reports} onChange={onChange} />}
        </Loaded>
      </div>
      <AllocationCheck reports={resource.data ?? []} />
    </div>
  );
}

function Upload({ onChange }: { onChange(): void }): VNode {
  const task = useTask();
  const [warnings, setWarnings] = useState<string[]>([]);
  const choose = (input: HTMLInputElement): void => {
    const file = input.files?.[0];
    // So that choosing the same file again is a change too.
    input.value = "";
    if (!file) return;
    task.run(async () => {
      setWarnings([]);
      setWarnings((await call("POST /api/reports", { name: file.name }, file)).warnings);
      onChange();
      return t("reports.saved");
    });
  };
  return (
    <Card title={t("reports.upload")} lead={t("reports.uploadLead")}>
      <label class="drop">
        <input type="file" onChange={(event) => choose(event.currentTarget)} />
        <Disc icon="upload" tone="good" />
        <strong>{task.step ? t("meters.reading") : t("reports.choose")}</strong>
        <span class="small muted">{t("reports.formats")}</span>
      </label>
      <TaskProblem task={task} />
      {warnings.map((warning) => (
        <Notice tone="warn">{warning}</Notice>
      ))}
    </Card>
  );
}

function Listed({ reports, onChange }: { reports: GridReport[]; onChange(): void }): VNode {
  const task = useTask();
  const takeBack = async (upload: string): Promise<string | undefined> => {
    if (!confirm(t("uploads.confirm", { name: upload }))) return undefined;
    await call("DELETE /api/reports/{upload}", { upload });
    onChange();
    return t("uploads.takenBack");
  };
  const entry = ({ upload, name, from, to, points }: GridReport): VNode => (
    <li>
      <div>
        <strong>{name}</strong>
        <p class="small muted">
          {t("reports.span", { from: datedDay(dayOf(from)), to: datedDay(dayOf(to)), n: points })}
        </p>
      </div>
      {upload && (
        <TaskButton task={task} look="compact" work={() => takeBack(upload)}>
          {t("uploads.takeBack")}
        </TaskButton>
      )}
    </li>
  );
  return (
    <Card title={t("reports.inUse")}>
      <TaskProblem task={task} />
      <ul class="list">{reports.map(entry)}</ul>
    </Card>
  );
}
