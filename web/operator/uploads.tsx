import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { MemberInfo } from "../../server/http/api/members.ts";
import type { MeterUpload } from "../../server/http/api/operator.ts";
import { call, listAll } from "../service/client.ts";
import { nameOf } from "../service/names.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { Card } from "../ui/card.tsx";
import { Select } from "../ui/fields.tsx";
import { Empty } from "../ui/notice.tsx";
import { TaskButton, TaskProblem, useTask } from "../ui/task.tsx";

export function Uploads({ members }: { members: MemberInfo[] }): VNode {
  const [member, setMember] = useState(members[0]!.member);
  const locale = useLocale();
  const task = useTask();
  const resource = useResource(
    () => listAll("GET /api/members/{member}/meter-files", { member }),
    [member],
  );
  const takeBack = async ({ upload, name }: MeterUpload): Promise<string | undefined> => {
    if (!confirm(t("uploads.confirm", { name }))) {
      return undefined;
    }
    await call("DELETE /api/members/{member}/meter-files/{upload}", { member, upload });
    return t("uploads.takenBack");
  };
  const entry = (upload: MeterUpload): VNode => (
    <li key={upload.upload}>
      <div>
        <strong>{upload.name}</strong>
        <p class="small muted">{locale.moment(upload.uploadedAt)}</p>
      </div>
      <TaskButton task={task} look="compact" work={() => takeBack(upload)}>
        {t("uploads.takeBack")}
      </TaskButton>
    </li>
  );
  return (
    <Card title={t("uploads.earlier")}>
      <Select
        label={t("common.member")}
        options={members.map((each) => ({ value: each.member, label: nameOf(each) }))}
        value={member}
        onChange={setMember}
      />
      <TaskProblem task={task} />
      <Loaded resource={resource}>
        {(uploads) =>
          uploads.length > 0 ? (
            <ul class="list">{uploads.map(entry)}</ul>
          ) : (
            <Empty icon="upload" title={t("uploads.none")}>
              {t("uploads.noneText")}
            </Empty>
          )
        }
      </Loaded>
    </Card>
  );
}
