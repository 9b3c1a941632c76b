import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { MemberInfo } from "../../server/http/api/members.ts";
import type { MeterReading } from "../../server/http/api/operator.ts";
import { call, listAll } from "../service/client.ts";
import { nameOf } from "../service/names.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { t } from "../text/language.ts";
import { Card } from "../ui/card.tsx";
import { Select } from "../ui/fields.tsx";
import { Disc, Empty } from "../ui/notice.tsx";
import { TaskButton, TaskProblem, useTask } from "../ui/task.tsx";
import { MeterSettings, settingsJson } from "./meter-settings.tsx";
import type { TypedSettings } from "./meter-settings.tsx";
import { Reading } from "./reading.tsx";
import { Uploads } from "./uploads.tsx";

const UPLOAD = "POST /api/members/{member}/meter-files";

/** What was read, and from what. It is only good for as long as those stay the same. */
interface Preview {
  file: File;
  member: number;
  settings: string;
  reading: MeterReading;
}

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

function Upload({ members }: { members: MemberInfo[] }): VNode {
  const [reader, saver] = [useTask(), useTask()];
  const [member, setMember] = useState(members[0]!.member);
  const [file, setFile] = useState<File | undefined>(undefined);
  const [typed, setTyped] = useState<TypedSettings>({});
  const [read, setRead] = useState<Preview | undefined>(undefined);
  const settings = settingsJson(typed);
  const isCurrent =
    read && read.file === file && read.member === member && read.settings === settings;
  const owner = nameOf(members.find((each) => each.member === member)!);

  const preview = async (chosen: File): Promise<void> => {
    setRead(undefined);
    const reading = await call(
      UPLOAD,
      { member, name: chosen.name, settings, preview: "true" },
      chosen,
    );
    setRead({ file: chosen, member, settings, reading });
  };
  const choose = (input: HTMLInputElement): void => {
    const chosen = input.files?.[0];
    // So that choosing the same file again, after it was edited, is a change too.
    input.value = "";
    if (!chosen) return;
    setFile(chosen);
    reader.run(() => preview(chosen));
  };
  const save = async (): Promise<string> => {
    await call(UPLOAD, { member, name: file!.name, settings }, file);
    setFile(undefined);
    return t("meters.saved");
  };

  return (
    <div class="columns">
      <Card title={t("meters.title")} lead={t("meters.lead")}>
        <Select
          label={t("meters.whose")}
          options={members.map((each) => ({
            value: each.member,
            label: `${each.member}: ${nameOf(each)}`,
          }))}
          value={member}
          onChange={setMember}
        />
        <label class="drop">
          <input type="file" onChange={(event) => choose(event.currentTarget)} />
          <Disc icon="upload" tone="good" />
          <strong>{file?.name ?? t("meters.choose")}</strong>
          <span class="small muted">{t("meters.formats")}</span>
        </label>
        <MeterSettings
          settings={typed}
          onChange={(next) => {
            setTyped(next);
            reader.clear();
          }}
        />
        <TaskProblem task={reader} />
        {file && !isCurrent && (
          <TaskButton task={reader} look="primary" work={() => preview(file)}>
            {reader.step ? t("meters.reading") : t("meters.again")}
          </TaskButton>
        )}
      </Card>
      <div class="stack">
        {isCurrent && (
          <Card
            title={t("meters.preview")}
            lead={t("meters.format", { format: read.reading.format })}
          >
            <Reading reading={read.reading} />
            <TaskProblem task={saver} />
            <TaskButton task={saver} look="primary" work={save}>
              {t("meters.saveFor", { member })}
            </TaskButton>
          </Card>
        )}
        <Uploads member={member} owner={owner} />
      </div>
    </div>
  );
}
