import type { VNode } from "preact";
import type { MeterReading } from "../../server/http/api/operator.ts";
import { t } from "../text/language.ts";
import { datedDay, dayOf } from "../text/locale.ts";
import { kwh, number, sentence } from "../text/words.ts";
import { Stat } from "../ui/figures.tsx";
import { Badge } from "../ui/notice.tsx";
import { Table } from "../ui/table.tsx";

export function Reading({ reading }: { reading: MeterReading }): VNode {
  const { importWh, exportWh, missing, notes, days } = reading;
  return (
    <>
      <dl class="stats">
        <Stat label={t("energy.drawn")}>{kwh(importWh)}</Stat>
        <Stat label={t("energy.fedIn")}>{kwh(exportWh)}</Stat>
        <Stat label={t("meters.missing")}>{number(missing)}</Stat>
      </dl>
      <ul class="bullets small muted">
        {notes.map((note) => (
          <li>{sentence(note)}</li>
        ))}
      </ul>
      <Table
        label={t("meters.days")}
        rows={days}
        firstRows={7}
        columns={[
          {
            title: t("common.day"),
            cell: (row) => (
              <>
                {datedDay(dayOf(row.day))}{" "}
                {row.corrects && <Badge tone="info" label={t("meters.correction")} />}
                {row.missing > 0 && (
                  <small>{t("common.readingsMissing", { n: row.missing })}</small>
                )}
              </>
            ),
          },
          { title: t("energy.drawn"), numeric: true, cell: (row) => kwh(row.importWh) },
          { title: t("energy.fedIn"), numeric: true, cell: (row) => kwh(row.exportWh) },
        ]}
      />
    </>
  );
}
