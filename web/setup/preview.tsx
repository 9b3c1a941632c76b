import type { VNode } from "preact";
import { parseMoney, sumMoney } from "../../server/core/units.ts";
import type { SetupAnswers, SetupPreview } from "../../server/http/api/setup-routes.ts";
import { call } from "../service/client.ts";
import { t } from "../text/language.ts";
import { dayOf, dayRange } from "../text/locale.ts";
import type { Locale } from "../text/locale.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Stat } from "../ui/figures.tsx";
import { Table } from "../ui/table.tsx";
import { Form } from "../ui/task.tsx";

interface PreviewProps {
  answers: SetupAnswers;
  bills: SetupPreview;
  locale: Locale;
  onConfirmed(name: string): void;
  onClose(): void;
}

/** What is confirmed is what the bills were worked out from. */
export function Preview({
  answers,
  bills: { from, to, bills },
  locale,
  ...on
}: PreviewProps): VNode {
  const total = (figure: "bill" | "saving"): string =>
    locale.money(sumMoney(bills.map((each) => parseMoney(each[figure]))));
  const confirm = async (): Promise<void> =>
    on.onConfirmed((await call("POST /api/setup/confirmation", {}, answers)).name);
  const period = dayRange({ from: dayOf(from), to: dayOf(to) });
  return (
    <Dialog title={t("setup.bills", { period })} onClose={on.onClose}>
      <Form submit={t("setup.confirm")} work={confirm}>
        <dl class="stats">
          <Stat label={t("setup.billed")}>{total("bill")}</Stat>
          <Stat label={t("common.saved")}>{total("saving")}</Stat>
        </dl>
        <Table
          label={t("setup.bills", { period })}
          rows={bills}
          columns={[
            {
              title: t("common.member"),
              cell: ({ name, missing, hasSpikes }) => (
                <>
                  {name}
                  {missing > 0 && <small>{t("common.readingsMissing", { n: missing })}</small>}
                  {hasSpikes && <small>{t("setup.spikes")}</small>}
                </>
              ),
            },
            { title: t("setup.bill"), numeric: true, cell: ({ bill }) => locale.money(bill) },
            { title: t("common.saved"), numeric: true, cell: ({ saving }) => locale.money(saving) },
          ]}
        />
        <p class="small muted">{t("setup.confirmText")}</p>
      </Form>
    </Dialog>
  );
}
