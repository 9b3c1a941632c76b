import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { parseDay } from "../../server/core/calendar.ts";
import type { MemberInfo } from "../../server/http/api/members.ts";
import { call, listAll } from "../service/client.ts";
import { nameOf } from "../service/names.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useCommunity } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { datedDay, dayOf } from "../text/locale.ts";
import { FieldError } from "../text/parse.ts";
import { Card } from "../ui/card.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Select, TextField } from "../ui/fields.tsx";
import { Form, TaskButton, TaskProblem, useTask } from "../ui/task.tsx";

const LAST_DAY = "POST /api/members/{member}/last-day";

export function Departures(): VNode {
  const task = useTask();
  const [isAdding, setAdding] = useState(false);
  const resource = useResource(() =>
    Promise.all([listAll("GET /api/members"), listAll("GET /api/departures")]),
  );
  const takeBack = async (member: number): Promise<void> => {
    await call(LAST_DAY, { member }, { left: null });
  };
  return (
    <Card title={t("departures.title")} lead={t("departures.lead")}>
      <TaskProblem task={task} />
      <Loaded resource={resource}>
        {([members, leavers]) => (
          <>
            {leavers.length > 0 && (
              <ul class="list">
                {leavers.map(({ member, left }) => (
                  <li key={member}>
                    <div>
                      <strong>{nameOf(members.find((each) => each.member === member)!)}</strong>
                      <p class="small muted">{datedDay(dayOf(left!))}</p>
                    </div>
                    <TaskButton task={task} look="compact quiet" work={() => takeBack(member)}>
                      {t("departures.takeBack")}
                    </TaskButton>
                  </li>
                ))}
              </ul>
            )}
            {members.length > 0 && (
              <div class="row">
                <button type="button" class="button compact" onClick={() => setAdding(true)}>
                  {t("departures.add")}
                </button>
              </div>
            )}
            {isAdding && <LastDayDialog members={members} onClose={() => setAdding(false)} />}
          </>
        )}
      </Loaded>
    </Card>
  );
}

function LastDayDialog({ members, onClose }: { members: MemberInfo[]; onClose(): void }): VNode {
  const [member, setMember] = useState(members[0]!.member);
  const [left, setLeft] = useState(useCommunity().today);
  const options = members.map((each) => ({
    value: each.member,
    label: `${each.member}: ${nameOf(each)}`,
  }));
  const save = async (): Promise<void> => {
    if (parseDay(left) === undefined) throw new FieldError("left", t("departures.noDay"));
    await call(LAST_DAY, { member }, { left });
    onClose();
  };
  return (
    <Dialog title={t("departures.add")} onClose={onClose}>
      <Form submit={t("common.save")} work={save}>
        <Select label={t("common.member")} options={options} value={member} onChange={setMember} />
        <TextField
          type="date"
          name="left"
          label={t("departures.lastDay")}
          value={left}
          onChange={setLeft}
        />
      </Form>
    </Dialog>
  );
}
