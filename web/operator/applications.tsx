import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Application } from "../../server/http/api/members.ts";
import { call, listAll } from "../service/client.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { parseAmount } from "../text/parse.ts";
import { Card } from "../ui/card.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Hash } from "../ui/figures.tsx";
import { Empty } from "../ui/notice.tsx";
import { Form, TaskButton, TaskProblem, useTask } from "../ui/task.tsx";
import { asOperator } from "./actions.ts";
import { CreditField } from "./credit-field.tsx";

export function Applications(): VNode {
  const locale = useLocale();
  const task = useTask();
  const resource = useResource(() => listAll("GET /api/applications"));
  const [admitting, setAdmitting] = useState<Application | undefined>(undefined);
  const decline = async ({ wallet }: Application): Promise<string> => {
    await call("DELETE /api/applications/{wallet}", { wallet });
    return t("applications.declined");
  };
  const entry = (application: Application): VNode => (
    <li key={application.wallet}>
      <div>
        <strong>{application.name}</strong>
        <p class="small muted">
          <Hash value={application.wallet} />{" "}
          <span class="unbroken">{locale.moment(application.appliedAt)}</span>
        </p>
      </div>
      <span class="row">
        <button
          type="button"
          class="button compact primary"
          onClick={() => setAdmitting(application)}
        >
          {t("applications.admit")}
        </button>
        <TaskButton task={task} look="compact" work={() => decline(application)}>
          {t("applications.decline")}
        </TaskButton>
      </span>
    </li>
  );
  return (
    <Card title={t("applications.title")}>
      <TaskProblem task={task} />
      <Loaded resource={resource}>
        {(applications) =>
          applications.length > 0 ? (
            <ul class="list">{applications.map(entry)}</ul>
          ) : (
            <Empty icon="people" title={t("applications.none")}>
              {t("applications.noneText")}
            </Empty>
          )
        }
      </Loaded>
      {admitting && <AdmitDialog application={admitting} onClose={() => setAdmitting(undefined)} />}
    </Card>
  );
}

function AdmitDialog({
  application,
  onClose,
}: {
  application: Application;
  onClose(): void;
}): VNode {
  const [credit, setCredit] = useState("0");
  return (
    <Dialog title={t("applications.admitName", { name: application.name })} onClose={onClose}>
      <Form
        submit={t("applications.admit")}
        work={async (means) => {
          const micros = parseAmount("credit", credit, 0n);
          await (await asOperator(means)).admit(application, micros);
          onClose();
          return t("applications.admitted", { name: application.name });
        }}
      >
        <p class="small muted">
          {t("applications.checkWallet")} <code>{application.wallet}</code>
        </p>
        {application.location && (
          <p class="small muted">
            {t("applications.location", {
              east: application.location.x,
              north: application.location.y,
            })}
          </p>
        )}
        <CreditField value={credit} onChange={setCredit} />
      </Form>
    </Dialog>
  );
}
