import type { VNode } from "preact";
import type { FoundMember } from "../../server/http/api/setup-routes.ts";
import { t } from "../text/language.ts";
import { datedDay, dayOf, dayRange } from "../text/locale.ts";
import { kwh } from "../text/words.ts";
import { Card } from "../ui/card.tsx";
import { Select, TextField } from "../ui/fields.tsx";
import { bind } from "./editor.ts";
import type { Editor } from "./editor.ts";

export function Members({ editor }: { editor: Editor }): VNode {
  const { members } = editor.draft;
  const dates = members.flatMap(({ from, to }) => (from && to ? [from, to] : [])).sort();
  return (
    <Card title={t("setup.members", { n: members.length })} lead={t("setup.membersLead")}>
      <ul class="list found">
        {members.map((member) => (
          <Found key={member.key} {...{ member, editor }} first={dates[0]} last={dates.at(-1)} />
        ))}
      </ul>
    </Card>
  );
}

interface FoundProps {
  member: FoundMember;
  editor: Editor;
  /** The first and last day on which anyone has a reading. */
  first: string | undefined;
  last: string | undefined;
}

function Found({ member, editor, first, last }: FoundProps): VNode {
  const { key, id, name, files, meterIds, from, to, importWh, exportWh } = member;
  /** Readings that start late or end early are either missing, or mark a move. */
  const question = (end: "joined" | "left", date: string): VNode => (
    <Select
      {...bind(editor, `${end}.${key}`)}
      label={t(`setup.${end}.question`, { day: datedDay(dayOf(date)) })}
      options={[
        { value: "", label: t("setup.readingsFollow") },
        { value: "yes", label: t(`setup.${end}.yes`) },
      ]}
    />
  );
  return (
    <li>
      <TextField
        {...bind(editor, `name.${key}`, name)}
        label={t("setup.nameOf", { id })}
        placeholder={id}
      />
      <div class="small muted">
        <p>
          {from && to ? dayRange({ from: dayOf(from), to: dayOf(to) }) : t("setup.noReadings")} ·{" "}
          {t("files.energy", { drawn: kwh(importWh), fedIn: kwh(exportWh) })}
        </p>
        <p>{[...meterIds.map((each) => t("files.meter", { id: each })), ...files].join(" · ")}</p>
      </div>
      {from && from !== first && question("joined", from)}
      {to && to !== last && question("left", to)}
      <details>
        <summary>{t("setup.forInvoices")}</summary>
        <div class="columns">
          <TextField {...bind(editor, `address.${key}`)} label={t("setup.theirAddress")} />
          <TextField {...bind(editor, `iban.${key}`)} label={t("setup.theirIban")} />
        </div>
      </details>
    </li>
  );
}
