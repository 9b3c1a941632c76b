import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { t } from "../text/language.ts";
import { TextField } from "./fields.tsx";

interface Column<Row> {
  title: string;
  cell(row: Row): ComponentChildren;
  numeric?: boolean;
  /** Left out on a phone. */
  roomy?: boolean;
  /** The title is only for screen readers, as over a column of buttons. */
  untitled?: boolean;
}

interface TableProps<Row> {
  label: string;
  /** The first one heads its row. */
  columns: Column<NoInfer<Row>>[];
  rows: readonly Row[];
  /** How many rows show at first. Each "Show more" triples that. */
  firstRows?: number;
  /** The names in a row. With them, a long table can be searched. */
  namesIn?: ((row: NoInfer<Row>) => string) | undefined;
}

const MOST_ROWS_WITHOUT_SEARCH = 20;

function classOf({ numeric, roomy }: Column<never>): string {
  return [numeric && "number", roomy && "roomy"].filter(Boolean).join(" ");
}

export function Table<Row>({ namesIn, ...table }: TableProps<Row>): VNode {
  const [typed, setTyped] = useState("");
  if (!namesIn || table.rows.length <= MOST_ROWS_WITHOUT_SEARCH) return <Rows {...table} />;
  const wanted = typed.trim().toLowerCase();
  const found = table.rows.filter((row) => namesIn(row).toLowerCase().includes(wanted));
  return (
    <>
      <TextField
        type="search"
        name="find"
        label={t("table.find")}
        hint={found.length === 0 && t("table.noMatch")}
        value={typed}
        onChange={setTyped}
      />
      <Rows {...table} rows={found} />
    </>
  );
}

function Rows<Row>({ label, columns, rows, firstRows = 10 }: TableProps<Row>): VNode {
  const [shown, setShown] = useState(firstRows);
  return (
    <>
      <div class="scroller" role="group" aria-label={label} tabIndex={0}>
        <table>
          <thead>
            <tr>
              {columns.map((column) => (
                <th scope="col" class={classOf(column)}>
                  <span class={column.untitled ? "unseen" : undefined}>{column.title}</span>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.slice(0, shown).map((row) => (
              <tr>
                {columns.map((column, index) =>
                  index === 0 ? (
                    <th scope="row">{column.cell(row)}</th>
                  ) : (
                    <td class={classOf(column)}>{column.cell(row)}</td>
                  ),
                )}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <ShowMore left={rows.length - shown} onClick={() => setShown(shown * 3)} />
    </>
  );
}

export function ShowMore({ left, onClick }: { left: number; onClick(): void }): VNode | null {
  if (left <= 0) return null;
  return (
    <button type="button" class="button quiet compact" onClick={onClick}>
      {t("table.more", { n: left })}
    </button>
  );
}
