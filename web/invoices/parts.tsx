// What the operator's and the member's lists of invoices share.
import type { VNode } from "preact";
import type { InvoiceStatus } from "../../server/core/invoice.ts";
import { request } from "../service/client.ts";
import { saveAs } from "../statements/downloads.tsx";
import { t } from "../text/language.ts";
import { dayFormat, dayOf } from "../text/locale.ts";
import { Icon } from "../ui/icon.tsx";
import { Badge } from "../ui/notice.tsx";
import type { Tone } from "../ui/notice.tsx";
import { TaskButton } from "../ui/task.tsx";
import type { Task } from "../ui/task.tsx";

const TONES: Record<InvoiceStatus["status"], Tone> = {
  open: "neutral",
  "part-paid": "warn",
  paid: "good",
  overpaid: "info",
  returned: "bad",
};

const monthFormat = dayFormat({ month: "long", year: "numeric" });
const dateFormat = dayFormat({ dateStyle: "medium" });

export const monthName = (month: string): string => monthFormat(dayOf(`${month}-01`));
export const dateName = (date: string): string => dateFormat(dayOf(date));

export function StatusBadge({ status, overdue }: InvoiceStatus): VNode {
  const label = t(`payments.status.${status}`);
  if (!overdue) return <Badge tone={TONES[status]} label={label} />;
  return <Badge tone="bad" label={t("payments.overdue", { status, label })} />;
}

interface PdfButtonProps {
  task: Task;
  invoice: Pick<InvoiceStatus, "number" | "memberNumber">;
}

export function PdfButton({ task, invoice: { number, memberNumber } }: PdfButtonProps): VNode {
  const fields = { member: memberNumber, number, format: "pdf" } as const;
  const save = async (): Promise<void> =>
    saveAs(`${number}.pdf`, await request("GET /api/members/{member}/invoices/{number}", fields));
  return (
    <TaskButton
      task={task}
      look="compact"
      label={t("statements.as", { label: number, format: "PDF" })}
      work={save}
    >
      <Icon name="download" />
      {t("invoices.pdf")}
    </TaskButton>
  );
}
