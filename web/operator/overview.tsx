import type { VNode } from "preact";
import { parseMoney, sumMoney } from "../../server/core/units.ts";
import type { Overview as Summary } from "../../server/http/api/operator.ts";
import { call } from "../service/client.ts";
import { nameOf } from "../service/names.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useLocale } from "../shell/community.ts";
import { hrefOf } from "../shell/router.ts";
import { dayOf, shortDay } from "../text/locale.ts";
import { count, sentence } from "../text/words.ts";
import { Card } from "../ui/card.tsx";
import { Empty, Notice } from "../ui/notice.tsx";
import { Table } from "../ui/table.tsx";
import { Days } from "./days.tsx";
import { Orchestrators } from "./orchestrators.tsx";
import { Reserve } from "./reserve.tsx";

export function Overview(): VNode {
  const resource = useResource(() => call("GET /api/overview"));
  return (
    <Loaded resource={resource}>
      {(summary) => (
        <>
          <Applicants />
          {summary.problems.map(({ task, message, attempts }) => (
            <Notice tone="warn" title={`Failed, and will be tried again: ${task}`}>
              {sentence(message)} {sentence(count(attempts, "attempt"))}
            </Notice>
          ))}
          <div class="trio">
            <MissingReadings missing={summary.missingReadings} />
            <Debts debts={summary.debts} />
            <Reserve reserve={summary.reserve} collectable={summary.collectable} />
          </div>
          <div class="columns wide-first">
            <Days />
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
      Review
    </a>
  );
  return <Notice tone="info" title={`${count(waiting, "request")} to join`} action={review} />;
}

function MissingReadings({ missing }: { missing: Summary["missingReadings"] }): VNode {
  if (missing.length === 0) {
    return (
      <Card title="Missing readings">
        <Empty icon="check" title="Every reading is in" />
      </Card>
    );
  }
  const period = (...dates: string[]): string =>
    [...new Set(dates)].map((date) => shortDay(dayOf(date))).join(" to ");
  const upload = (
    <a class="button compact" href={hrefOf({ view: "operator", tab: "meters" })}>
      Upload
    </a>
  );
  return (
    <Card title="Missing readings" aside={upload}>
      <Table
        label="Members whose readings are missing"
        rows={missing}
        firstRows={5}
        columns={[
          {
            title: "Member",
            cell: (row) => (
              <>
                {nameOf(row)} <small>{period(row.first, row.last)}</small>
              </>
            ),
          },
          { title: "Days", numeric: true, cell: ({ days }) => days },
          { title: "Readings", numeric: true, cell: ({ slots }) => slots.toLocaleString("en") },
        ]}
      />
    </Card>
  );
}

function Debts({ debts }: { debts: Summary["debts"] }): VNode {
  const locale = useLocale();
  const total = sumMoney(debts.map(({ debt }) => parseMoney(debt)));
  const lead = debts.length > 1 && `${count(debts.length, "member")} owe ${locale.money(total)}.`;
  return (
    <Card title="Debts" lead={lead}>
      {debts.length === 0 ? (
        <Empty icon="check" title="Nobody owes anything" />
      ) : (
        <Table
          label="Members in debt"
          rows={debts}
          firstRows={5}
          columns={[
            { title: "Member", cell: nameOf },
            { title: "Owes", numeric: true, cell: ({ debt }) => locale.money(debt) },
            {
              title: "Credit",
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
    <Card title="Warnings">
      <Table
        label="The service's warnings"
        rows={warnings}
        firstRows={3}
        columns={[{ title: "Newest first", cell }]}
      />
    </Card>
  );
}
