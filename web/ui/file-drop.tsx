import type { VNode } from "preact";
import { CommonwattError } from "../../server/core/errors.ts";
import { explain } from "../text/explain.ts";
import { t } from "../text/language.ts";
import { Disc } from "./notice.tsx";
import { TaskProblem, useTask } from "./task.tsx";

interface FileDropProps {
  label: string;
  hint: string;
  /** Sends one file. */
  send(file: File): Promise<void>;
  /** Runs after the last file, even if one has failed. */
  onSent?(): Promise<void> | void;
}

/** Takes many files at once, and sends them one by one. */
export function FileDrop({ label, hint, send, onSent }: FileDropProps): VNode {
  const task = useTask();
  const take = (input: HTMLInputElement): void => {
    const files = [...(input.files ?? [])];
    // So that choosing the same file again, after it was edited, is a change too.
    input.value = "";
    if (files.length === 0) return;
    task.run(async ({ report }) => {
      const failures: unknown[] = [];
      for (const [index, file] of files.entries()) {
        report(t("drop.sending", { n: index + 1, of: files.length }));
        await send(file).catch((error: unknown) => failures.push(new NotSent(file, error)));
      }
      report(t("meters.reading"));
      await onSent?.();
      if (failures.length > 0) throw failures[0];
    });
  };
  const isBusy = task.step !== undefined;
  return (
    <>
      <label class="drop">
        <input
          type="file"
          multiple
          disabled={isBusy}
          onChange={(event) => take(event.currentTarget)}
        />
        {isBusy ? <span class="spinner" /> : <Disc icon="upload" tone="good" />}
        <strong aria-live="polite">{task.step ?? label}</strong>
        <span class="small muted">{hint}</span>
      </label>
      <TaskProblem task={task} />
    </>
  );
}

class NotSent extends CommonwattError {
  constructor(file: File, cause: unknown) {
    super(`${file.name}: ${explain(cause).text}`);
  }
}
