import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { SetupDraft } from "../../server/http/api/setup-routes.ts";
import { FileDialog, Remark } from "../operator/file-settings.tsx";
import type { Settings } from "../operator/file-settings.tsx";
import { call } from "../service/client.ts";
import { t } from "../text/language.ts";
import { rich } from "../text/rich.tsx";
import { sentence } from "../text/words.ts";
import { Card } from "../ui/card.tsx";
import { Select } from "../ui/fields.tsx";
import { FileDrop } from "../ui/file-drop.tsx";
import { Badge } from "../ui/notice.tsx";
import { TaskButton, TaskProblem, useTask } from "../ui/task.tsx";
import type { Editor } from "./editor.ts";

type DraftFile = SetupDraft["files"][number];

export function Files({ editor }: { editor: Editor }): VNode {
  const { files, leftOut, doubts, warnings } = editor.draft;
  const isFlagged = (file: DraftFile): boolean =>
    [...leftOut, ...doubts].some(({ name }) => name === file.name);
  const [flagged, sound] = [files.filter(isFlagged), files.filter((file) => !isFlagged(file))];
  const list = (some: DraftFile[]): VNode => (
    <ul class="list files">
      {some.map((file) => (
        <FileRow key={file.name} file={file} editor={editor} />
      ))}
    </ul>
  );
  return (
    <Card title={t("setup.files")} lead={t("setup.filesLead")}>
      <FileDrop
        label={t("meters.choose")}
        hint={t("setup.formats")}
        send={async (file) => void (await call("POST /api/setup/files", { name: file.name }, file))}
        onSent={() => editor.change({})}
      />
      {flagged.length > 0 && list(flagged)}
      {sound.length > 0 && (
        <details>
          <summary>{t("setup.filesRead", { n: sound.length })}</summary>
          {list(sound)}
        </details>
      )}
      {warnings.length > 0 && (
        <details>
          <summary>{t("setup.remarks", { n: warnings.length })}</summary>
          <ul class="bullets small">
            {warnings.map((warning) => (
              <li>{sentence(warning)}</li>
            ))}
          </ul>
        </details>
      )}
    </Card>
  );
}

function FileRow({ file, editor }: { file: DraftFile; editor: Editor }): VNode {
  const task = useTask();
  const [isOpen, setOpen] = useState(false);
  const { name, settings } = file;
  const { draft } = editor;
  const isLeftOut = draft.leftOut.some((each) => each.name === name);
  const remarks = [...draft.leftOut, ...draft.doubts].filter((each) => each.name === name);
  const doubts = remarks.flatMap(({ doubt }) => doubt ?? []);
  const save = (next: Settings, joins = file.joins): Promise<void> =>
    editor.change({ file: { name, settings: next, joins } });
  return (
    <li aria-label={name}>
      <div>
        <strong>{name}</strong> {isLeftOut && <Badge tone="warn" label={t("setup.leftOut")} />}
      </div>
      <span class="row">
        <button type="button" class="button compact" onClick={() => setOpen(true)}>
          {rich("files.details", { name })}
        </button>
        <TaskButton task={task} look="compact quiet" work={() => editor.change({ remove: name })}>
          {rich("files.remove", { name })}
        </TaskButton>
      </span>
      <Owner
        file={file}
        editor={editor}
        onChange={(joins) => task.run(() => save(settings, joins))}
      />
      {remarks.map(({ text, doubt }) => (
        <Remark
          {...{ name, text, doubt }}
          onAnswer={(answer) => task.run(() => save({ ...settings, ...answer }))}
        />
      ))}
      <TaskProblem task={task} />
      {isOpen && (
        <FileDialog {...{ name, settings, doubts }} onSave={save} onClose={() => setOpen(false)} />
      )}
    </li>
  );
}

interface OwnerProps {
  file: DraftFile;
  editor: Editor;
  onChange(joins: string): void;
}

/** Moves a file to another member, or makes it a member of its own. */
function Owner({ file: { name }, editor: { draft, typed }, onChange }: OwnerProps): VNode | null {
  const owners = draft.members.filter(({ files }) => files.includes(name));
  if (owners.length !== 1) return null;
  const partnerIn = ({ files }: (typeof owners)[number]): string =>
    files.find((each) => each !== name) ?? name;
  const options = draft.members.map((member) => ({
    value: partnerIn(member),
    label: typed[`name.${member.key}`] || (member.name ?? member.id),
  }));
  const alone = owners[0]!.files.length > 1 ? [{ value: name, label: t("setup.ownMember") }] : [];
  return (
    <Select
      label={t("meters.whose")}
      options={[...options, ...alone]}
      value={partnerIn(owners[0]!)}
      onChange={onChange}
    />
  );
}
