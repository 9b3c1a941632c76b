import { wallClock } from "../network/network.ts";
import type { Instant } from "../core/calendar.ts";
import { CommonwattError, messageOf } from "../core/errors.ts";

/** A task that has failed, and will be tried again. */
export interface Problem {
  task: string;
  message: string;
  attempts: number;
  since: Instant;
}

/** The part of a logger that the oracle uses. */
export type Log = Record<"info" | "warn" | "error", (facts: object, message: string) => void>;

const FIRST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 60_000;
const WARNINGS_KEPT = 100;

/** What has gone wrong, for the log, the health check and the operator's overview. */
export class Failures {
  /** Newest first. */
  readonly warnings: { at: Instant; message: string }[] = [];
  readonly #problems = new Map<string, Problem & { retryAt: number }>();
  readonly #log: Log;
  readonly #onChange: () => void;

  constructor(log: Log, onChange: () => void) {
    this.#log = log;
    this.#onChange = onChange;
  }

  get problems(): Problem[] {
    return [...this.#problems.values()].map(({ retryAt, ...problem }) => problem);
  }

  /** Says a thing once, however often a step that is taken again finds it. */
  warn(message: string): void {
    if (this.warnings.some((warning) => warning.message === message)) return;
    this.warnings.unshift({ at: wallClock(), message });
    this.warnings.splice(WARNINGS_KEPT);
    this.#log.warn({}, message);
    this.#onChange();
  }

  /** False while a task that failed is still to be left alone. */
  mayTry(task: string): boolean {
    return performance.now() >= (this.#problems.get(task)?.retryAt ?? 0);
  }

  /** Ends every pause, for when whatever was in the way may have gone. */
  resetBackoff(): void {
    for (const problem of this.#problems.values()) problem.retryAt = 0;
  }

  failed(task: string, error: unknown): void {
    const { attempts = 0, since = wallClock() } = this.#problems.get(task) ?? {};
    const message = messageOf(error);
    const retryAt = performance.now() + Math.min(FIRST_PAUSE_MS * 2 ** attempts, LONGEST_PAUSE_MS);
    this.#problems.set(task, { task, message, attempts: attempts + 1, since, retryAt });
    const stack = error instanceof CommonwattError ? undefined : (error as Error | null)?.stack;
    this.#log.error({ task, attempts: attempts + 1, stack }, message);
    this.#onChange();
  }

  resolved(task: string): void {
    if (!this.#problems.delete(task)) return;
    this.#log.info({ task }, "no longer failing");
    this.#onChange();
  }
}
