import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Finding, MonthStatus } from "../../server/core/invoice.ts";
import type { MonthInfo } from "../../server/http/api/invoices.ts";
import { call, listAll, request } from "../service/client.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useLocale } from "../shell/community.ts";
import { saveAs } from "../statements/downloads.tsx";
import { t } from "../text/language.ts";
import { Card } from "../ui/card.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Select } from "../ui/fields.tsx";
import { Icon } from "../ui/icon.tsx";
import { Empty, Notice } from "../ui/notice.tsx";
import { Table } from "../ui/table.tsx";
import { Form, TaskButton, TaskProblem, useTask } from "../ui/task.tsx";
import { dateName, monthName, PdfButton } from "./parts.tsx";

const MOST_NAMED = 5;

export function MonthCard(): VNode {
  return (
    <Card title={t("invoices.monthTitle")} lead={t("invoices.monthLead")}>
      <Loaded resource={useResource(() => listAll("GET /api/months"))}>
        {(months) =>
          months.length > 0 ? (
            <Months months={months} />
          ) : (
            <Empty icon="receipt" title={t("invoices.noMonths")} />
          )
        }
      </Loaded>
    </Card>
  );
}

function Months({ months }: { months: MonthStatus[] }): VNode {
  const first = months.find(({ status }) => status === "open") ?? months.at(-1)!;
  const [month, setMonth] = useState(first.month);
  const resource = useResource(() => call("GET /api/months/{month}", { month }), [month]);
  const options = months.toReversed().map(({ month: value, status }) => ({
    value,
    label: t("invoices.monthOption", { month: monthName(value), status }),
  }));
  return (
    <>
      <div class="pair dates">
        <Select label={t("invoices.month")} options={options} value={month} onChange={setMonth} />
      </div>
      <Loaded resource={resource}>
        {(info) => (
          <>
            {info.status === "invoiced" ? (
              <Issued info={info} />
            ) : (
              <Checklist key={month} info={info} />
            )}
            <InvoiceTable info={info} />
          </>
        )}
      </Loaded>
    </>
  );
}

function describe({ kind, members, days }: Finding): string {
  const [named, more] = [members.slice(0, MOST_NAMED).join(", "), members.length - MOST_NAMED];
  const [first = "", last = ""] = [days[0], days.at(-1)].map((day) => day && dateName(day));
  const whose = more > 0 ? t("invoices.andMore", { named, more }) : named;
  return t(`checklist.${kind}`, { members: whose, days: days.length, first, last });
}

function Findings({ findings }: { findings: Finding[] }): VNode {
  return (
    <ul>
      {findings.map((finding) => (
        <li>{describe(finding)}</li>
      ))}
    </ul>
  );
}

function Checklist({ info }: { info: MonthInfo }): VNode {
  const task = useTask();
  const { month, status, findings } = info;
  // What the operator confirms is what they saw, though the page goes on following the service.
  const [confirming, setConfirming] = useState<MonthInfo | undefined>(undefined);
  const stops = findings.filter(({ blocks }) => blocks);
  const notes = findings.filter(({ blocks }) => !blocks);
  const reopen = async (): Promise<void> => {
    await call("POST /api/months/{month}/reopen", { month });
  };
  return (
    <>
      {status === "inherited" && (
        <Notice
          tone="info"
          action={
            <TaskButton task={task} look="compact" work={reopen}>
              {t("invoices.reopen")}
            </TaskButton>
          }
        >
          {t("invoices.inherited")}
        </Notice>
      )}
      <TaskProblem task={task} />
      {stops.length > 0 ? (
        <Notice tone="warn" title={t("invoices.notReady")}>
          <Findings findings={stops} />
        </Notice>
      ) : (
        <Notice tone="good" title={t("invoices.ready")} />
      )}
      {notes.length > 0 && (
        <Notice tone="info" title={t("invoices.notes")}>
          <Findings findings={notes} />
        </Notice>
      )}
      <div class="row">
        <button
          type="button"
          class={`button ${stops.length > 0 ? "" : "primary"}`}
          onClick={() => setConfirming(info)}
        >
          {t("invoices.close", { month: monthName(month), force: stops.length > 0 })}
        </button>
      </div>
      {confirming && <CloseDialog info={confirming} onClose={() => setConfirming(undefined)} />}
    </>
  );
}

function CloseDialog({ info, onClose }: { info: MonthInfo; onClose(): void }): VNode {
  const locale = useLocale();
  const { month, total, invoices, findings } = info;
  const force = findings.some(({ blocks }) => blocks);
  const close = async (): Promise<string> => {
    await call("POST /api/months/{month}/close", { month }, { force, total });
    onClose();
    return t("invoices.closed", { month: monthName(month) });
  };
  return (
    <Dialog
      title={t("invoices.close", { month: monthName(month), force: false })}
      onClose={onClose}
    >
      <Form submit={t("invoices.issue", { n: invoices.length })} work={close}>
        <p>{t("invoices.confirm", { total: locale.money(total) })}</p>
        {force && <Notice tone="warn">{t("invoices.forced")}</Notice>}
      </Form>
    </Dialog>
  );
}

function Issued({ info: { month, files, warnings } }: { info: MonthInfo }): VNode {
  const task = useTask();
  const save = async (): Promise<void> =>
    saveAs(`invoices-${month}.zip`, await request("GET /api/months/{month}/documents", { month }));
  const download = (
    <TaskButton task={task} look="primary" work={save}>
      <Icon name="download" />
      {t("invoices.download")}
    </TaskButton>
  );
  const hasBankFiles = files.some((name) => name.endsWith(".xml"));
  return (
    <>
      <Notice
        tone="good"
        title={t("invoices.closed", { month: monthName(month) })}
        action={download}
      >
        {t("invoices.contents", { hasBankFiles })}
      </Notice>
      <TaskProblem task={task} />
      {warnings.map((warning) => (
        <Notice tone="warn">{warning}</Notice>
      ))}
    </>
  );
}

function InvoiceTable({ info: { status, invoices, total } }: { info: MonthInfo }): VNode {
  const locale = useLocale();
  const task = useTask();
  const isIssued = status === "invoiced";
  return (
    <>
      <TaskProblem task={task} />
      <Table
        label={t("invoices.list")}
        rows={invoices}
        namesIn={({ member, recipient, number }) => `${member} ${recipient.name} ${number}`}
        columns={[
          {
            title: t("common.member"),
            cell: ({ recipient, number }) => (
              <>
                {recipient.name}
                {isIssued && <small>{number}</small>}
              </>
            ),
          },
          {
            title: t("invoice.payment"),
            roomy: true,
            cell: ({ method }) => t(`invoices.method.${method}`),
          },
          {
            title: t("invoice.net"),
            numeric: true,
            roomy: true,
            cell: ({ net }) => locale.money(net),
          },
          {
            title: t("invoice.column.vat"),
            numeric: true,
            roomy: true,
            cell: ({ vat }) => locale.money(vat),
          },
          { title: t("common.total"), numeric: true, cell: ({ gross }) => locale.money(gross) },
          {
            title: t("statements.download"),
            numeric: true,
            untitled: true,
            cell: (invoice) => isIssued && <PdfButton task={task} invoice={invoice} />,
          },
        ]}
      />
      <p class="small muted">{t("invoices.together", { total: locale.money(total) })}</p>
    </>
  );
}
