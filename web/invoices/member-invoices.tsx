import type { VNode } from "preact";
import { listAll } from "../service/client.ts";
import { useResource } from "../service/resource.tsx";
import { useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { Card } from "../ui/card.tsx";
import { Table } from "../ui/table.tsx";
import { TaskProblem, useTask } from "../ui/task.tsx";
import { dateName, monthName, PdfButton, StatusBadge } from "./parts.tsx";

/** Not there until the member has an invoice. */
export function MemberInvoices({ member }: { member: number }): VNode | null {
  const locale = useLocale();
  const task = useTask();
  const { data } = useResource(
    () => listAll("GET /api/members/{member}/invoices", { member }),
    [member],
  );
  if (!data?.length) return null;
  return (
    <Card title={t("invoices.title")} lead={t("invoices.memberLead")}>
      <TaskProblem task={task} />
      <Table
        label={t("invoices.yours")}
        rows={data}
        firstRows={3}
        columns={[
          {
            title: t("invoices.month"),
            cell: (invoice) => (
              <>
                {monthName(invoice.month)} <StatusBadge {...invoice} />
                <small>{invoice.number}</small>
              </>
            ),
          },
          { title: t("payments.dueOn"), roomy: true, cell: ({ dueDate }) => dateName(dueDate) },
          { title: t("common.total"), numeric: true, cell: ({ gross }) => locale.money(gross) },
          {
            title: t("payments.status.open"),
            numeric: true,
            roomy: true,
            cell: ({ open }) => locale.money(open),
          },
          {
            title: t("statements.download"),
            numeric: true,
            untitled: true,
            cell: (invoice) => <PdfButton task={task} invoice={invoice} />,
          },
        ]}
      />
    </Card>
  );
}
