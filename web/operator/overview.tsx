import type { VNode } from "preact";
import { parseMoney, sumMoney } from "../../server/core/units.ts";
import type { Overview as Summary } from "../../server/http/api/operator.ts";
import { OpenInvoices } from "../invoices/payments.tsx";
import { call } from "../service/client.ts";
import { nameOf } from "../service/names.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useCommunity, useLocale } from "../shell/community.ts";
import { hrefOf } from "../shell/router.ts";
import { t } from "../text/language.ts";
import { dayOf, dayRange } from "../text/locale.ts";
import { number, sentence } from "../text/words.ts";
import { Card } from "../ui/card.tsx";
import { Empty, Notice } from "../ui/notice.tsx";
import { Table } from "../ui/table.tsx";
import { Days } from "./days.tsx";
import { Orchestrators } from "./orchestrators.tsx";
import { Reserve } from "./reserve.tsx";

export function Overview(): VNode {
  const { money } = useCommunity();
  const resource = useResource(() => call("GET /api/overview"));
  return (
    <Loaded resource={resource}>
      {(summary) => (
        <>
          <Applicants />
          {summary.problems.map(({ task, message, attempts }) => (
            <Notice tone="warn" title={t("operator.failed", { task })}>
              {sentence(message)} {t("operator.attempts", { n: attempts })}
            </Notice>
          ))}
          {money === "bank" ? (
            <div class="columns wide-last">
              <MissingReadings missing={summary.missingReadings} />
              <OpenInvoices />
            </div>
          ) : (
            <div class="trio">
              <MissingReadings missing={summary.missingReadings} />
              <Debts debts={summary.debts} />
              <Reserve reserve={summary.reserve} collectable={summary.collectable} />
            </div>
          )}
          <div class="columns wide-first">
            <Days blank={summary.blankDays} />
            <div class="stack">
              <Orchestrators orchestrators={summary.orchestrators} />
              <Warnings warnings={summary.warnings} />
            </div>
          </div>
        </>
      )}
    </Loaded>
  );
}

function Applicants(): VNode | null {
  const waiting = useResource(() => call("GET /api/applications", { limit: 1 })).data?.total;
  if (!waiting) return null;
  const review = (
    <a class="button compact" href={hrefOf({ view: "operator", tab: "members" })}>
      {t("applications.review")}
    </a>
  );
  return <Notice tone="info" title={t("applications.waiting", { n: waiting })} action={review} />;
}

function MissingReadings({ missing }: { missing: Summary["missingReadings"] }): VNode {
  if (missing.length === 0) {
    return (
      <Card title={t("missing.title")}>
        <Empty icon="check" title={t("missing.none")} />
      </Card>
    );
  }

  const upload = (
    <a class="button compact" href={hrefOf({ view: "operator", tab: "meters" })}>
      {t("missing.upload")}
    </a>
  );
  return (
    <Card title={t("missing.title")} aside={upload}>
      <Table
        label={t("missing.list")}
        rows={missing}
        firstRows={5}
        columns={[
          {
            title: t("common.member"),
            cell: (row) => (
              <>
                {nameOf(row)}{" "}
                <small>{dayRange({ from: dayOf(row.first), to: dayOf(row.last) })}</small>
              </>
            ),
          },
          { title: t("days.title"), numeric: true, cell: ({ days }) => days },
          { title: t("missing.readings"), numeric: true, cell: ({ slots }) => number(slots) },
        ]}
      />
    </Card>
  );
}

function Debts({ debts }: { debts: Summary["debts"] }): VNode {
  const locale = useLocale();
  const total = sumMoney(debts.map(({ debt }) => parseMoney(debt)));
  const lead =
    debts.length > 1 && t("debts.total", { n: debts.length, amount: locale.money(total) });
  return (
    <Card title={t("debts.title")} lead={lead}>
      {debts.length === 0 ? (
        <Empty icon="check" title={t("debts.none")} />
      ) : (
        <Table
          label={t("debts.list")}
          rows={debts}
          firstRows={5}
          columns={[
            { title: t("common.member"), cell: nameOf },
            { title: t("debts.owes"), numeric: true, cell: ({ debt }) => locale.money(debt) },
            {
              title: t("common.credit"),
              numeric: true,
              cell: ({ creditLimit }) => locale.money(creditLimit),
            },
          ]}
        />
      )}
    </Card>
  );
}

function Warnings({ warnings }: { warnings: Summary["warnings"] }): VNode | null {
  const locale = useLocale();
  if (warnings.length === 0) return null;
  const cell = ({ at, message }: Summary["warnings"][number]): VNode => (
    <>
      {message} <small>{locale.moment(at)}</small>
    </>
  );
  return (
    <Card title={t("warnings.title")}>
      <Table
        label={t("warnings.list")}
        rows={warnings}
        firstRows={3}
        columns={[{ title: t("warnings.newest"), cell }]}
      />
    </Card>
  );
}
