import type { VNode } from "preact";
import type { Statements } from "../../server/core/statement.ts";
import { splitOf } from "../../server/core/statement.ts";
import { call, request } from "../service/client.ts";
import { nameOf } from "../service/names.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { Card } from "../ui/card.tsx";
import { Fact } from "../ui/figures.tsx";
import { Empty } from "../ui/notice.tsx";
import { Table } from "../ui/table.tsx";
import { TaskProblem, useTask } from "../ui/task.tsx";
import { Additions } from "./additions.tsx";
import { Downloads } from "./downloads.tsx";
import { usePeriod } from "./period.tsx";

export function AllStatements(): VNode {
  const { period, fields } = usePeriod();
  const resource = useResource(
    async () => (period ? call("GET /api/statements", period) : null),
    [period],
  );
  return (
    <div class="columns wide-last">
      <Card title={t("statements.summary")}>
        {fields}
        {resource.data && <Summary all={resource.data} />}
      </Card>
      <Card title={t("statements.all")} lead={t("statements.allLead")}>
        <Loaded resource={resource}>
          {(all) =>
            all?.members.length ? (
              <Each all={all} />
            ) : (
              <Empty icon="receipt" title={t("statements.none")} />
            )
          }
        </Loaded>
      </Card>
    </div>
  );
}

function Summary({ all: { summary, from, to } }: { all: Statements }): VNode {
  const locale = useLocale();
  const task = useTask();
  const { charges } = summary;
  const { supplier, kept } = splitOf(summary);
  const hasOneSupplier = summary.period.supplierBill === undefined;
  return (
    <>
      <dl class="facts">
        {hasOneSupplier && <Fact label={t("statements.supplier")}>{locale.money(supplier)}</Fact>}
        <Fact label={t(hasOneSupplier ? "item.fees" : "statements.kept")}>
          {locale.money(kept)}
        </Fact>
        <Additions {...charges} />
        <Fact label={t("common.total")}>
          <strong>{locale.money(charges.gross)}</strong>
        </Fact>
        <Fact label={t("statements.corrections")}>{locale.money(charges.corrections)}</Fact>
        <Fact label={t("statements.membersSaved")}>{locale.money(charges.saving)}</Fact>
      </dl>
      <Downloads
        task={task}
        name={`summary-${from}-${to}`}
        label={t("statements.theSummary")}
        fetchAs={(format) => request("GET /api/statements", { from, to, format })}
      />
      <TaskProblem task={task} />
    </>
  );
}

function Each({ all: { members, from, to } }: { all: Statements }): VNode {
  const locale = useLocale();
  const task = useTask();
  return (
    <>
      <TaskProblem task={task} />
      <Table
        label={t("statements.list")}
        rows={members}
        firstRows={20}
        namesIn={nameOf}
        columns={[
          { title: t("common.member"), cell: nameOf },
          {
            title: t("common.saved"),
            numeric: true,
            roomy: true,
            cell: ({ charges }) => locale.money(charges.saving),
          },
          {
            title: t("common.total"),
            numeric: true,
            cell: ({ charges }) => locale.money(charges.gross),
          },
          {
            title: t("statements.download"),
            numeric: true,
            untitled: true,
            cell: ({ member }) => (
              <Downloads
                task={task}
                name={`statement-${member}-${from}-${to}`}
                label={t("statements.ofMember", { member })}
                fetchAs={(format) =>
                  request("GET /api/members/{member}/statement", { member, from, to, format })
                }
              />
            ),
          },
        ]}
      />
    </>
  );
}
