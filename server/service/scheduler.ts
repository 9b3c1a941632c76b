import { formatDay } from "../core/calendar.ts";
import type { Day, Instant } from "../core/calendar.ts";
import { Queue } from "../core/queue.ts";
import { sum } from "../core/units.ts";
import { StorageError } from "../disk/durable.ts";
import { Reverted } from "../network/call.ts";
import { RpcUnreachable } from "../network/rpc.ts";
import { Displaced } from "../network/sender.ts";
import { takeStep } from "../oracle/agenda.ts";
import type { Step } from "../oracle/agenda.ts";
import { isChecked } from "../oracle/checked-days.ts";
import type { Oracle } from "../oracle/oracle.ts";
import { deliverTrades } from "../oracle/settle-day.ts";
import type { Clock } from "./clock.ts";
import type { Failures, Log } from "./failures.ts";
import { hasPrices, hasReadings, stepsAhead, taskOf } from "./plan.ts";

export interface SchedulerParts {
  oracle: Oracle;
  clock: Clock;
  failures: Failures;
  log: Log;
  /** Done before each pass, by name. One that fails does not hold up the others. */
  chores: Record<string, () => Promise<void>>;
  /** Whether a member's own device is there to give readings that no file has. */
  hasDevices(): boolean;
  intervalMs: number;
}

export const REACH_CHAIN = "reach the chain";
const WRITE_STATE = "write to the state folder";

/** How long one pass spends looking for corrections, before it sees what has fallen due. */
const REVIEW_MS = 1000;

/** Takes each step of the agenda when its time has come, and again later if it fails. */
export class Scheduler {
  /** How many steps of the current pass are still to be taken. */
  stepsDue = 0;
  readonly #parts: SchedulerParts;
  /** The tasks that are done, by their day. */
  readonly #done = new Map<Day, Set<string>>();
  /** What the last pass had to do. */
  #wasDue: Step[] = [];
  #reorganisations = 0;
  readonly #passes = new Queue();
  #timer: NodeJS.Timeout | undefined;
  #stopped = false;

  constructor(parts: SchedulerParts) {
    this.#parts = parts;
  }

  /** Does all that is due, and from then on does so at intervals. It never rejects. */
  pass(): Promise<void> {
    return this.#passes.share(async () => {
      clearTimeout(this.#timer);
      const hasMore = await this.#passSafely();
      if (this.#stopped) return;
      this.#timer = setTimeout(() => void this.pass(), hasMore ? 0 : this.#parts.intervalMs);
    });
  }

  /** Does other work on the chain's days between two passes, so that it crosses no step. */
  between<T>(work: () => Promise<T>): Promise<T> {
    return this.#passes.add(work);
  }

  /** Has these days' steps taken again, since there may be new readings or signers for them. */
  reconsider(days: Iterable<Day>): void {
    for (const day of days) this.#done.delete(day);
    this.#parts.failures.resetBackoff();
  }

  /** Resolves once the step under way has ended. */
  stop(): Promise<void> {
    this.#stopped = true;
    clearTimeout(this.#timer);
    return this.#passes.add(() => undefined);
  }

  /** True if there is more to do at once. */
  async #passSafely(): Promise<boolean> {
    const { failures } = this.#parts;
    if (this.#stopped) return false;
    try {
      await this.#takeDueSteps();
      const hasMore = await this.#review();
      for (const task of [REACH_CHAIN, WRITE_STATE]) failures.resolved(task);
      return hasMore;
    } catch (error) {
      const task = error instanceof StorageError ? WRITE_STATE : REACH_CHAIN;
      if (failures.mayTry(task)) failures.failed(task, error);
      return false;
    }
  }

  async #takeDueSteps(): Promise<void> {
    const { oracle, clock, chores, failures } = this.#parts;
    const { client, network } = oracle;
    await client.sync();
    if (client.reorganisations !== this.#reorganisations) this.#done.clear();
    this.#reorganisations = client.reorganisations;
    for (const [task, chore] of Object.entries(chores)) {
      if (!failures.mayTry(task)) continue;
      await chore().then(
        () => failures.resolved(task),
        (error: unknown) => failures.failed(task, error),
      );
    }

    const now = Math.max(clock.goal(), client.head!.timestamp);
    const today = oracle.community.calendar.dayOf(now);
    const due = stepsAhead(oracle.community, client.history, today).filter(
      (step) => step.at <= now && !this.#isDone(step),
    );
    this.#dropOvertaken(due);
    this.stepsDue = due.length;
    for (const step of due) {
      if (this.#stopped) return;
      await this.#moveChainTo(step.at);
      await this.#take(step);
      this.stepsDue -= 1;
    }
    await this.#moveChainTo(now);
    if (network.advanceTo) await client.sync();
    clock.caughtUp();
    if (!client.history.days.has(today) && !hasPrices(oracle.community, today)) {
      failures.warn(`${formatDay(today)} has no tariff: the community's prices do not reach it`);
    }
  }

  /** A step that failed is no problem any more once its day has moved on without it. */
  #dropOvertaken(due: Step[]): void {
    const tasks = new Set(due.map(taskOf));
    for (const step of this.#wasDue.filter((each) => !tasks.has(taskOf(each)))) {
      if (step.kind !== "settle") this.#parts.failures.resolved(taskOf(step));
    }
    this.#wasDue = due;
  }

  /** Looks at settled days, the latest first, for readings that call for a correction. */
  async #review(): Promise<boolean> {
    const deadline = performance.now() + REVIEW_MS;
    const settled = this.#parts.oracle.client.history.days
      .summaries()
      .filter((each) => each.settled);
    for (const { day } of settled.reverse()) {
      const step: Step = { kind: "settle", day, at: 0 };
      if (this.#isDone(step)) continue;
      if (this.#stopped || performance.now() > deadline) return true;
      await this.#take(step);
    }
    return false;
  }

  #isDone(step: Step): boolean {
    return this.#done.get(step.day)?.has(taskOf(step)) ?? false;
  }

  async #moveChainTo(time: Instant): Promise<void> {
    const { oracle, clock } = this.#parts;
    if (clock.reading() === 0) await oracle.network.advanceTo?.(time);
  }

  /** Throws only what would fail every other step too, so that none is passed by in the meantime. */
  async #take(step: Step): Promise<void> {
    const { oracle, failures, log } = this.#parts;
    const task = taskOf(step);
    const hasTariff = step.kind === "publish" || oracle.client.history.days.has(step.day);
    if (!hasTariff || !failures.mayTry(task)) return;
    const gasBefore = sum(Object.values(oracle.gas));
    // Marked first, so that a call of `reconsider` while it runs is not forgotten.
    const done = this.#done.get(step.day) ?? new Set();
    this.#done.set(step.day, done.add(task));
    try {
      await this.#attempt(step).catch((error: unknown) => {
        // A wallet got in first. The step looks at the chain again, and may find nothing left to do.
        if (error instanceof Displaced || error instanceof Reverted) return this.#attempt(step);
        throw error;
      });
      await oracle.client.sync();
    } catch (error) {
      done.delete(task);
      if (error instanceof RpcUnreachable || error instanceof StorageError) throw error;
      return failures.failed(task, error);
    }
    failures.resolved(task);
    if (sum(Object.values(oracle.gas)) > gasBefore) log.info({ task }, "done");
  }

  /** A day with no reading at all waits for some. Its trades are firm, and are posted meanwhile. */
  async #attempt(step: Step): Promise<void> {
    const { oracle, hasDevices } = this.#parts;
    if (step.kind === "settle" && isChecked(oracle, step.day)) return;
    const waits = step.kind === "settle" && !hasReadings(oracle.community, step.day);
    return waits && !hasDevices() ? deliverTrades(oracle, step.day) : takeStep(oracle, step);
  }
}
