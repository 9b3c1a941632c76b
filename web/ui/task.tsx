// Something that the user set going: its progress, and its outcome in plain words.
import type { ComponentChildren, VNode } from "preact";
import { useContext, useRef, useState } from "preact/hooks";
import { CommonwattError } from "../../server/core/errors.ts";
import { refresh } from "../service/live.ts";
import { CommunityContext, networkOf } from "../shell/community.ts";
import { explain } from "../text/explain.ts";
import { t } from "../text/language.ts";
import { FieldError } from "../text/parse.ts";
import type { Actions } from "../wallet/actions.ts";
import { connection } from "../wallet/connection.ts";
import type { Entry } from "../wallet/entry.ts";
import { joinNetwork } from "../wallet/network.ts";
import { FieldProblem } from "./fields.tsx";
import { Notice } from "./notice.tsx";
import { toast } from "./toast.tsx";

export interface Means {
  /** Says what is being waited for. */
  report(step: string): void;
  /** The connected wallet, once it is on the community's network. */
  wallet(): Promise<Actions>;
  /** The connected wallet, to sign in or to join. */
  entry(): Promise<Entry>;
}

/** May give a sentence that confirms what was done. */
export type Work = (means: Means) => Promise<string | undefined> | Promise<void>;

export interface Task {
  /** Set while it runs. */
  step: string | undefined;
  error: unknown;
  run(work: Work): void;
  /** Forgets the error, once what it was about has changed. */
  clear(): void;
}

export function useTask(): Task {
  // The set-up has tasks before there is a community.
  const { community } = useContext(CommunityContext) ?? {};
  const running = useRef(false);
  const [step, report] = useState<string | undefined>(undefined);
  const [error, setError] = useState<unknown>(undefined);

  const wallet = async (): Promise<Actions> => {
    const connected = connection.value;
    if (!connected || !community) throw new CommonwattError(t("wallet.connectFirst"));
    const [{ Actions }] = await Promise.all([
      import("../wallet/actions.ts"),
      joinNetwork(connected.wallet.provider, networkOf(community)),
    ]);
    return Actions.through(connected, community.addresses.address, report);
  };

  const entry = async (): Promise<Entry> => {
    const connected = connection.value;
    if (!connected || !community) throw new CommonwattError(t("wallet.connectFirst"));
    const { Entry } = await import("../wallet/entry.ts");
    return new Entry(connected, community, networkOf(community), report);
  };

  const run = async (work: Work): Promise<void> => {
    if (running.current) return;
    running.current = true;
    setError(undefined);
    report(t("task.wait"));
    try {
      const confirmation = await work({ report, wallet, entry });
      if (confirmation) toast(confirmation);
      refresh();
    } catch (thrown) {
      setError(thrown);
    } finally {
      running.current = false;
      report(undefined);
    }
  };
  return { step, error, run: (work) => void run(work), clear: () => setError(undefined) };
}

export function TaskProblem({ task }: { task: Task }): VNode | null {
  const { locale } = useContext(CommunityContext) ?? {};
  if (task.error === undefined || task.error instanceof FieldError) return null;
  const { text, declined } = explain(task.error, locale);
  return <Notice tone={declined ? "info" : "bad"}>{text}</Notice>;
}

interface TaskButtonProps {
  task: Task;
  /** Without it, the button submits its form. */
  work?: Work;
  look?: string;
  label?: string;
  children: ComponentChildren;
}

/** Several buttons may share a task. The one that was pressed shows its progress. */
export function TaskButton({ task, work, look = "", label, children }: TaskButtonProps): VNode {
  const [pressed, setPressed] = useState(false);
  const busy = task.step !== undefined;
  if (pressed && !busy) setPressed(false);
  const active = busy && (pressed || !work);
  const press = (): void => {
    if (!work || busy) return;
    task.run(work);
    setPressed(true);
  };
  return (
    <button
      type={work ? "button" : "submit"}
      class={`button ${look}`}
      aria-label={label}
      aria-disabled={busy}
      onClick={press}
    >
      {active && <span class="spinner" />}
      {active && !look.includes("compact") ? task.step : children}
    </button>
  );
}

function reveal(field: HTMLElement): void {
  field.closest("details")?.setAttribute("open", "");
  field.focus();
}

interface FormProps {
  submit: string;
  work: Work;
  children?: ComponentChildren;
}

/**
 * Fields and one button. A `FieldError` from the work appears at its field, which takes the focus.
 * Any error goes as soon as something in the form is changed.
 */
export function Form({ submit, work, children }: FormProps): VNode {
  const task = useTask();
  const onSubmit = (event: SubmitEvent): void => {
    event.preventDefault();
    const { elements } = event.currentTarget as HTMLFormElement;
    task.run(async (means) => {
      try {
        return (await work(means)) ?? undefined;
      } catch (error) {
        if (error instanceof FieldError) reveal(elements.namedItem(error.field) as HTMLElement);
        throw error;
      }
    });
  };
  // A button such as "Use all" changes a field without any typing.
  const onClick = ({ target }: MouseEvent): void => {
    if ((target as Element).closest("button[type=button]")) task.clear();
  };
  return (
    <form class="form" noValidate onSubmit={onSubmit} onInput={task.clear} onClick={onClick}>
      <FieldProblem value={task.error instanceof FieldError ? task.error : undefined}>
        {children}
      </FieldProblem>
      <TaskProblem task={task} />
      <TaskButton task={task} look="primary">
        {submit}
      </TaskButton>
    </form>
  );
}
