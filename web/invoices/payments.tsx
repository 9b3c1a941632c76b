import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Booked, InvoiceStatus, UnmatchedEntry } from "../../server/core/invoice.ts";
import { formatMoney, parseMoney } from "../../server/core/units.ts";
import { call, listAll } from "../service/client.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useCommunity, useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { asTyped, parseAmount } from "../text/parse.ts";
import { Card } from "../ui/card.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Select, TextField } from "../ui/fields.tsx";
import { Disc, Empty, Notice } from "../ui/notice.tsx";
import { Table } from "../ui/table.tsx";
import { Form, TaskButton, TaskProblem, useTask } from "../ui/task.tsx";
import { dateName, StatusBadge } from "./parts.tsx";

export function BankStatement(): VNode {
  const task = useTask();
  const [booked, setBooked] = useState<Booked | undefined>(undefined);
  const waiting = useResource(() => listAll("GET /api/bank-entries"));
  const choose = (input: HTMLInputElement): void => {
    const file = input.files?.[0];
    input.value = "";
    if (!file) return;
    setBooked(undefined);
    task.run(async () =>
      setBooked(await call("POST /api/bank-statements", { name: file.name }, file)),
    );
  };
  return (
    <Card title={t("payments.statement")} lead={t("payments.statementLead")}>
      <label class="drop">
        <input type="file" onChange={(event) => choose(event.currentTarget)} />
        <Disc icon="upload" tone="good" />
        <strong>{task.step ?? t("payments.choose")}</strong>
        <span class="small muted">{t("payments.format")}</span>
      </label>
      <TaskProblem task={task} />
      {booked && (
        <Notice tone={booked.unmatched.length + booked.warnings.length > 0 ? "warn" : "good"}>
          {t("payments.outcome", {
            booked: booked.payments.length,
            known: booked.known,
            unmatched: booked.unmatched.length,
          })}
          {booked.warnings.map((warning) => (
            <p>{warning}</p>
          ))}
        </Notice>
      )}
      <Loaded resource={waiting}>
        {(entries) => entries.length > 0 && <Unmatched entries={entries} />}
      </Loaded>
    </Card>
  );
}

function Unmatched({ entries }: { entries: UnmatchedEntry[] }): VNode {
  const locale = useLocale();
  const task = useTask();
  const [assigning, setAssigning] = useState<UnmatchedEntry | undefined>(undefined);
  const amountOf = ({ amount, currency, reason }: UnmatchedEntry): string =>
    reason === "currency"
      ? `${formatMoney(parseMoney(amount), 2)} ${currency}`
      : locale.money(amount);
  const dismiss = async ({ id }: UnmatchedEntry): Promise<void> => {
    await call("DELETE /api/bank-entries/{entry}", { entry: id });
  };
  return (
    <>
      <h3>{t("payments.unmatched")}</h3>
      <TaskProblem task={task} />
      <ul class="list">
        {entries.map((entry) => (
          <li key={entry.id}>
            <div>
              <strong>{[amountOf(entry), entry.party].filter(Boolean).join(" · ")}</strong>
              <p class="small names">
                {[dateName(entry.date), entry.text].filter(Boolean).join(" · ")}
              </p>
              <p class="small muted">{t(`payments.reason.${entry.reason}`)}</p>
            </div>
            <span class="row">
              <button type="button" class="button compact" onClick={() => setAssigning(entry)}>
                {t("payments.assign")}
              </button>
              <TaskButton task={task} look="compact quiet" work={() => dismiss(entry)}>
                {t("payments.dismiss")}
              </TaskButton>
            </span>
          </li>
        ))}
      </ul>
      {assigning && (
        <Dialog title={amountOf(assigning)} onClose={() => setAssigning(undefined)}>
          <Assign entry={assigning} onDone={() => setAssigning(undefined)} />
        </Dialog>
      )}
    </>
  );
}

function Assign({ entry, onDone }: { entry: UnmatchedEntry; onDone(): void }): VNode {
  const locale = useLocale();
  const [invoice, setInvoice] = useState("");
  const { data = [] } = useResource(() => listAll("GET /api/invoices"));
  const options = data
    .toSorted((a, b) => Number(a.status === "paid") - Number(b.status === "paid"))
    .map(({ number, name, open }) => ({
      value: number,
      label: `${number} · ${name} · ${locale.money(open)}`,
    }));
  const book = async (): Promise<string | undefined> => {
    if (invoice === "") return undefined;
    await call("POST /api/payments", {}, { invoice, entry: entry.id });
    onDone();
    return t("payments.booked");
  };
  return (
    <Form submit={t("payments.book")} work={book}>
      <Select
        label={t("payments.whichInvoice")}
        options={[{ value: "", label: t("payments.chooseInvoice") }, ...options]}
        value={invoice}
        onChange={setInvoice}
      />
    </Form>
  );
}

export function OpenInvoices(): VNode {
  const locale = useLocale();
  const [booking, setBooking] = useState<InvoiceStatus | undefined>(undefined);
  const resource = useResource(async () =>
    (await listAll("GET /api/invoices")).filter(({ status }) => status !== "paid").reverse(),
  );
  const table = (rows: InvoiceStatus[]): VNode => (
    <Table
      label={t("payments.openList")}
      rows={rows}
      namesIn={({ member, name, number }) => `${member} ${name} ${number}`}
      columns={[
        {
          title: t("common.member"),
          cell: (invoice) => (
            <>
              {invoice.name} <StatusBadge {...invoice} />
              <small>{invoice.number}</small>
            </>
          ),
        },
        { title: t("payments.dueOn"), roomy: true, cell: ({ dueDate }) => dateName(dueDate) },
        { title: t("payments.status.open"), numeric: true, cell: ({ open }) => locale.money(open) },
        {
          title: t("payments.book"),
          numeric: true,
          untitled: true,
          cell: (invoice) => (
            <button
              type="button"
              class="button compact quiet"
              aria-label={t("payments.bookOn", { number: invoice.number })}
              onClick={() => setBooking(invoice)}
            >
              {t("payments.book")}
            </button>
          ),
        },
      ]}
    />
  );
  return (
    <Card title={t("payments.open")} lead={t("payments.openLead")}>
      <Loaded resource={resource}>
        {(rows) =>
          rows.length > 0 ? table(rows) : <Empty icon="check" title={t("payments.noneOpen")} />
        }
      </Loaded>
      {booking && <HandDialog invoice={booking} onClose={() => setBooking(undefined)} />}
    </Card>
  );
}

function HandDialog({ invoice, onClose }: { invoice: InvoiceStatus; onClose(): void }): VNode {
  const locale = useLocale();
  const open = parseMoney(invoice.open);
  const sign = open < 0n ? -1n : 1n;
  const [typed, setTyped] = useState(asTyped(sign * open));
  const [date, setDate] = useState(useCommunity().today);
  const book = async (): Promise<string> => {
    const amount = formatMoney(sign * parseAmount("amount", typed));
    const { known } = await call(
      "POST /api/payments",
      {},
      { invoice: invoice.number, amount, date },
    );
    onClose();
    return known > 0 ? t("payments.bookedBefore") : t("payments.booked");
  };
  return (
    <Dialog title={t("payments.bookOn", { number: invoice.number })} onClose={onClose}>
      <Form submit={t("payments.book")} work={book}>
        <TextField
          name="amount"
          label={t("payments.moved", { out: open < 0n, name: invoice.name })}
          unit={locale.symbol}
          value={typed}
          onChange={setTyped}
        />
        <TextField
          type="date"
          name="date"
          label={t("invoice.date")}
          value={date}
          onChange={setDate}
        />
      </Form>
    </Dialog>
  );
}
