import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { parseMoney } from "../../server/core/units.ts";
import type { MemberInfo } from "../../server/http/api/members.ts";
import type { Batch } from "../../server/http/api/upload-routes.ts";
import { call, listAll } from "../service/client.ts";
import { nameOf } from "../service/names.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { dayOf, dayRange } from "../text/locale.ts";
import { Card } from "../ui/card.tsx";
import { FileDrop } from "../ui/file-drop.tsx";
import { Empty, Notice } from "../ui/notice.tsx";
import { Table } from "../ui/table.tsx";
import { TaskButton, TaskProblem, useTask } from "../ui/task.tsx";
import { MeterRow } from "./meter-row.tsx";
import type { Entry } from "./meter-row.tsx";
import { Uploads } from "./uploads.tsx";

const BATCH = "POST /api/meter-files";

export function Meters(): VNode {
  return (
    <Loaded resource={useResource(() => listAll("GET /api/members"))}>
      {(members) =>
        members.length > 0 ? (
          <Upload members={members} />
        ) : (
          <Empty icon="people" title={t("meters.noMembers")} />
        )
      }
    </Loaded>
  );
}

/** A preview, with one entry for each of its rows. */
interface Read {
  entries: Entry[];
  batch: Batch;
}

async function read(entries: Entry[]): Promise<Read | undefined> {
  if (entries.length === 0) return undefined;
  const batch = await call(BATCH, {}, { preview: true, files: entries });
  const own = batch.rows.map(({ entry, selects }): Entry => {
    const given = entries[entry]!;
    return selects ? { ...given, settings: { ...given.settings, meterId: selects } } : given;
  });
  return { entries: own, batch };
}

function Upload({ members }: { members: MemberInfo[] }): VNode {
  const task = useTask();
  const [current, setCurrent] = useState<Read | undefined>(undefined);
  const arrived = useRef<Entry[]>([]);
  const { entries = [], batch } = current ?? {};
  const send = async (file: File): Promise<void> => {
    const staged = await call("POST /api/staged-files", { name: file.name }, file);
    arrived.current.push({ ...staged, settings: {} });
  };
  const readArrived = async (): Promise<void> => {
    const all = arrived.current.splice(0);
    const fresh = all.filter((one, at) => all.findIndex(({ file }) => file === one.file) === at);
    const others = entries.filter(({ file }) => !fresh.some((each) => each.file === file));
    task.clear();
    setCurrent(await read([...others, ...fresh]));
  };
  const change = (index: number, entry?: Entry): void =>
    task.run(async () => {
      setCurrent(await read(entry ? entries.with(index, entry) : entries.toSpliced(index, 1)));
    });
  // What is saved is what the preview showed, so each file goes to the member shown.
  const ready = entries.flatMap((entry, index) => {
    const { member, problem } = batch!.rows[index]!;
    return problem ? [] : [{ ...entry, member: member! }];
  });
  const save = async (): Promise<string> => {
    await call(BATCH, {}, { preview: false, files: ready });
    setCurrent(await read(entries.filter((_, index) => batch!.rows[index]!.problem)));
    return t("meters.saved");
  };

  return (
    <div class="columns">
      <Card title={t("meters.title")} lead={t("meters.lead")}>
        <FileDrop
          label={t("meters.choose")}
          hint={t("meters.formats")}
          send={send}
          onSent={readArrived}
        />
        {batch && (
          <fieldset class="plain" disabled={task.step !== undefined}>
            <ul class="list files">
              {batch.rows.map((row, index) => (
                <MeterRow
                  key={`${entries[index]!.file} ${row.selects}`}
                  {...{ row, members }}
                  entry={entries[index]!}
                  onChange={(entry) => change(index, entry)}
                />
              ))}
            </ul>
          </fieldset>
        )}
      </Card>
      <div class="stack">
        {batch && (
          <Card title={t("meters.effect")} lead={batch.changes.length > 0 && leadOf(batch)}>
            {ready.length > 0 && <Changes batch={batch} members={members} />}
            {ready.length < entries.length && (
              <Notice tone="warn">
                {t("meters.notReady", { n: entries.length - ready.length })}
              </Notice>
            )}
            <TaskProblem task={task} />
            {ready.length > 0 && (
              <TaskButton task={task} look="primary" work={save}>
                {t("meters.saveAll", { n: ready.length })}
              </TaskButton>
            )}
          </Card>
        )}
        <Uploads members={members} />
      </div>
    </div>
  );
}

function leadOf({ days }: Batch): string {
  const period = dayRange({ from: dayOf(days[0]!), to: dayOf(days.at(-1)!) });
  return t("meters.effectLead", { n: days.length, period });
}

function Changes({ batch, members }: { batch: Batch; members: MemberInfo[] }): VNode {
  const locale = useLocale();
  if (batch.changes.length === 0) return <Notice tone="neutral">{t("meters.noEffect")}</Notice>;
  const byNumber = new Map(members.map((each) => [each.member, each]));
  const rows = batch.changes
    .map((each) => ({ ...each, change: parseMoney(each.after) - parseMoney(each.before) }))
    .sort((a, b) => Math.abs(Number(b.change)) - Math.abs(Number(a.change)));
  return (
    <Table
      label={t("meters.effect")}
      rows={rows}
      columns={[
        {
          title: t("common.member"),
          cell: ({ member }) => nameOf(byNumber.get(member) ?? { member, id: null, name: null }),
        },
        {
          title: t("meters.before"),
          numeric: true,
          roomy: true,
          cell: (row) => locale.money(row.before),
        },
        { title: t("meters.after"), numeric: true, cell: (row) => locale.money(row.after) },
        {
          title: t("meters.change"),
          numeric: true,
          cell: ({ change }) => (
            <strong>{`${change > 0n ? "+" : ""}${locale.money(change)}`}</strong>
          ),
        },
      ]}
    />
  );
}
