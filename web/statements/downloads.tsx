import type { VNode } from "preact";
import { t } from "../text/language.ts";
import { Icon } from "../ui/icon.tsx";
import { TaskButton } from "../ui/task.tsx";
import type { Task } from "../ui/task.tsx";

interface DownloadsProps {
  task: Task;
  /** The file's name, without its extension. */
  name: string;
  /** What a screen reader calls the file. */
  label: string;
  formats?: readonly ("pdf" | "csv")[];
  fetchAs(format: "pdf" | "csv"): Promise<Response>;
}

const KEEP_URL_MS = 60_000;

/** Takes an answer that has come, so that a refusal is shown and not saved as a file. */
export async function saveAs(download: string, response: Response): Promise<void> {
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement("a"), { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_URL_MS);
}

export function Downloads(props: DownloadsProps): VNode {
  const { task, name, label, fetchAs, formats = ["pdf", "csv"] } = props;
  const save = async (format: "pdf" | "csv"): Promise<void> =>
    saveAs(`${name}.${format}`, await fetchAs(format));
  return (
    <span class="downloads">
      {formats.map((format) => (
        <TaskButton
          task={task}
          look="compact"
          label={t("statements.as", { label, format: format.toUpperCase() })}
          work={() => save(format)}
        >
          <Icon name="download" />
          {format.toUpperCase()}
        </TaskButton>
      ))}
    </span>
  );
}
