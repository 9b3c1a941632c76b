import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { AllocationCheckInfo, GridReport } from "../../server/http/api/reports.ts";
import { call, request } from "../service/client.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useLocale } from "../shell/community.ts";
import { Downloads } from "../statements/downloads.tsx";
import { t } from "../text/language.ts";
import { datedDay, dayOf } from "../text/locale.ts";
import { kwh, number, shortHash } from "../text/words.ts";
import { Card } from "../ui/card.tsx";
import { Select } from "../ui/fields.tsx";
import { Notice } from "../ui/notice.tsx";
import { Table } from "../ui/table.tsx";
import { TaskProblem, useTask } from "../ui/task.tsx";

const ROUTE = "GET /api/allocation-check";

type Row = Pick<AllocationCheckInfo["points"][number], "point" | "member" | "reportedWh" | "keyWh">;

interface Amount {
  title: string;
  numeric: true;
  roomy: boolean;
  cell(row: Row): string;
}

/** Checks the days of one report at a time, with any corrections that other reports bring. */
export function AllocationCheck({ reports }: { reports: GridReport[] }): VNode | null {
  const [chosen, setChosen] = useState("");
  const periods = new Map(reports.map(({ from, to }) => [`${from}_${to}`, { from, to }]));
  const name = periods.has(chosen) ? chosen : [...periods.keys()][0];
  const period = name === undefined ? undefined : periods.get(name);
  const task = useTask();
  const resource = useResource(
    async () => (period ? call(ROUTE, period) : null),
    [name, reports.map((report) => report.name).join()],
    { live: false },
  );
  if (!period) return null;
  const download = (
    <Downloads
      task={task}
      name={`allocation_${name}`}
      label={t("allocation.title")}
      formats={["csv"]}
      fetchAs={() => request(ROUTE, { ...period, format: "csv" })}
    />
  );
  return (
    <Card title={t("allocation.title")} lead={t("allocation.lead")}>
      {periods.size > 1 && (
        <Select
          label={t("allocation.period")}
          options={[...periods].map(([value, { from, to }]) => ({
            value,
            label: `${datedDay(dayOf(from))} – ${datedDay(dayOf(to))}`,
          }))}
          value={name!}
          onChange={setChosen}
        />
      )}
      <TaskProblem task={task} />
      <Loaded resource={resource}>
        {(check) => check && <Findings check={check} download={download} />}
      </Loaded>
    </Card>
  );
}

function Findings({ check, download }: { check: AllocationCheckInfo; download: VNode }): VNode {
  const locale = useLocale();
  const { slots, differing, points, differences } = check;
  const key = t(check.key === "static" ? "allocation.static" : "allocation.proRata");
  if (slots === 0) return <Notice tone="info" title={t("allocation.unchecked")} />;
  if (differing === 0) {
    return <Notice tone="good" title={t("allocation.follows", { key, slots })} />;
  }
  const point = {
    title: t("allocation.point"),
    cell: (row: Row) => (
      <span title={row.point}>
        {row.member ?? t("allocation.noMember")}{" "}
        <span class="small muted">{shortHash(row.point)}</span>
      </span>
    ),
  };
  const amount = (title: string, of: (row: Row) => number, roomy = true): Amount => ({
    title,
    numeric: true,
    roomy,
    cell: (row: Row): string => kwh(of(row)),
  });
  const amounts = [
    amount(t("allocation.reported"), (row) => row.reportedWh),
    amount(t("allocation.byKey"), (row) => row.keyWh),
    amount(t("allocation.difference"), (row) => row.reportedWh - row.keyWh, false),
  ];
  return (
    <>
      <Notice
        tone="warn"
        title={t("allocation.differs", { key, differing, slots })}
        action={download}
      >
        {t("allocation.advice")}
      </Notice>
      <h3>{t("allocation.byPoint")}</h3>
      <Table
        label={t("allocation.byPoint")}
        rows={points}
        columns={[
          point,
          { title: t("allocation.slots"), numeric: true, cell: (row) => number(row.slots) },
          ...amounts,
        ]}
      />
      <h3>{t("allocation.bySlot")}</h3>
      <Table
        label={t("allocation.bySlot")}
        rows={differences}
        columns={[
          {
            title: t("allocation.time"),
            cell: ({ time }) => locale.moment(Date.parse(time) / 1000),
          },
          point,
          ...amounts,
        ]}
      />
    </>
  );
}
