import type { VNode } from "preact";
import type { Statements } from "../../server/core/statement.ts";
import { call, request } from "../service/client.ts";
import { nameOf } from "../service/names.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useLocale } from "../shell/community.ts";
import { Card } from "../ui/card.tsx";
import { Fact } from "../ui/figures.tsx";
import { Empty } from "../ui/notice.tsx";
import { Table } from "../ui/table.tsx";
import { TaskProblem, useTask } from "../ui/task.tsx";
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
      <Card title="Summary">
        {fields}
        {resource.data && <Summary all={resource.data} />}
      </Card>
      <Card title="Members' statements" lead="A total below zero is in the member's favour.">
        <Loaded resource={resource}>
          {(all) =>
            all?.members.length ? (
              <Each all={all} />
            ) : (
              <Empty icon="receipt" title="No bills in this period" />
            )
          }
        </Loaded>
      </Card>
    </div>
  );
}

function Summary({ all: { summary, from, to, vat } }: { all: Statements }): VNode {
  const locale = useLocale();
  const task = useTask();
  return (
    <>
      <dl class="facts">
        <Fact label="For the supplier">{locale.money(summary.supplier)}</Fact>
        <Fact label="Community fees">{locale.money(summary.fees)}</Fact>
        <Fact label={`VAT at ${vat.percent}%`}>{locale.money(summary.vat)}</Fact>
        <Fact label="Total">
          <strong>{locale.money(summary.total)}</strong>
        </Fact>
        <Fact label="Of that, corrections before VAT">{locale.money(summary.corrected.bill)}</Fact>
        <Fact label="Members saved">{locale.money(summary.period.saving)}</Fact>
      </dl>
      <Downloads
        task={task}
        name={`summary-${from}-${to}`}
        label="The summary"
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
        label="Each member's statement"
        rows={members}
        firstRows={20}
        namesIn={nameOf}
        columns={[
          { title: "Member", cell: nameOf },
          {
            title: "Saved",
            numeric: true,
            roomy: true,
            cell: ({ period }) => locale.money(period.saving),
          },
          { title: "Total", numeric: true, cell: ({ total }) => locale.money(total) },
          {
            title: "Download",
            numeric: true,
            untitled: true,
            cell: ({ member }) => (
              <Downloads
                task={task}
                name={`statement-${member}-${from}-${to}`}
                label={`Member ${member}'s statement`}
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
