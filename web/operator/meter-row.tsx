import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { MemberInfo } from "../../server/http/api/members.ts";
import type { BatchRow, StagedFile } from "../../server/http/api/upload-routes.ts";
import { nameOf } from "../service/names.ts";
import { t } from "../text/language.ts";
import { dayOf, dayRange } from "../text/locale.ts";
import { rich } from "../text/rich.tsx";
import { kwh, sentence } from "../text/words.ts";
import { Select } from "../ui/fields.tsx";
import { Badge, Notice } from "../ui/notice.tsx";
import { FileDialog, Remark } from "./file-settings.tsx";
import type { Settings } from "./file-settings.tsx";
import { Reading } from "./reading.tsx";

export interface Entry extends StagedFile {
  settings: Settings;
  /** The operator's own choice. */
  member?: number | undefined;
}

interface MeterRowProps {
  entry: Entry;
  row: BatchRow;
  members: MemberInfo[];
  /** With nothing, the file is taken off the list. */
  onChange(entry?: Entry): void;
}

export function MeterRow({ entry, row, members, onChange }: MeterRowProps): VNode {
  const [isOpen, setOpen] = useState(false);
  const { name, settings } = entry;
  const { reading, problem, matchedBy } = row;
  const doubts = problem?.doubt ? [problem.doubt] : (reading?.doubts ?? []);
  const corrected = reading?.days.filter(({ corrects }) => corrects).length ?? 0;
  const options = members.map((each) => ({ value: each.member, label: nameOf(each) }));
  const stop = stopOf(row, members);
  const remark = (text: string): VNode => {
    const doubt = doubts.find(({ cause }) => cause === text);
    return (
      <Remark
        {...{ name, text, doubt }}
        tone={reading || doubt ? "warn" : "bad"}
        onAnswer={(answer) => onChange({ ...entry, settings: { ...settings, ...answer } })}
      />
    );
  };
  return (
    <li aria-label={name}>
      <div>
        <strong>{name}</strong>{" "}
        {corrected > 0 && <Badge tone="info" label={t("meters.corrects", { n: corrected })} />}
        {reading && <p class="small muted">{summaryOf(reading)}</p>}
      </div>
      <span class="row">
        <button type="button" class="button compact" onClick={() => setOpen(true)}>
          {rich("files.details", { name })}
        </button>
        <button type="button" class="button compact quiet" onClick={() => onChange()}>
          {rich("files.remove", { name })}
        </button>
      </span>
      {reading && (
        <Select<number | undefined>
          label={t("meters.whose")}
          options={
            row.member ? options : [{ value: undefined, label: t("meters.pick") }, ...options]
          }
          hint={matchedBy && matchedBy !== "choice" && t(`meters.matchedBy.${matchedBy}`)}
          value={row.member ?? undefined}
          onChange={(member) => onChange({ ...entry, member })}
        />
      )}
      {problem?.kind === "unreadable" && remark(problem.doubt?.cause ?? problem.message)}
      {stop && <Notice tone="bad">{stop}</Notice>}
      {reading?.warnings.map(remark)}
      {isOpen && (
        <FileDialog
          {...{ name, settings, doubts }}
          onSave={(next) => onChange({ ...entry, settings: next })}
          onClose={() => setOpen(false)}
        >
          {reading && <Reading reading={reading} />}
        </FileDialog>
      )}
    </li>
  );
}

function summaryOf({
  meterId,
  days,
  importWh,
  exportWh,
}: NonNullable<BatchRow["reading"]>): string {
  const [from, to] = [days[0], days.at(-1)].map((each) => each && dayOf(each.day));
  const facts = [
    meterId && t("files.meter", { id: meterId }),
    from && to && dayRange({ from, to }),
    t("files.energy", { drawn: kwh(importWh), fedIn: kwh(exportWh) }),
  ];
  return facts.filter(Boolean).join(" · ");
}

/** Why the file cannot be the member's who is chosen. */
function stopOf({ problem, reading }: BatchRow, members: MemberInfo[]): string | undefined {
  if (!problem) return undefined;
  const { kind, message, owner } = problem;
  const known = members.find(({ member }) => member === owner);
  if (known) return t("meters.otherMeter", { id: reading!.meterId!, owner: nameOf(known) });
  if (kind === "reported" || kind === "no-days") return t(`meters.problem.${kind}`);
  return kind === "other-meter" ? sentence(message) : undefined;
}
