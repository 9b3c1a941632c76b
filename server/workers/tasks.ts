// The entry of every thread. A task loads its own code, so a billing thread starts without markets.
import { CommonwattError } from "../core/errors.ts";

const TASKS = {
  billOwnDay: () => import("../mechanisms/own-supply/bill-own-day.ts"),
  clearByName: () => import("../mechanisms/markets/clear-by-name.ts"),
  replayAuctions: () => import("../mechanisms/markets/auction/turns.ts"),
  runDay: () => import("../mechanisms/batteries/strategies.ts"),
  splitSlots: () => import("../mechanisms/sharing/rules.ts"),
};

/** Each task is the function of that name in its module. */
export type Tasks = {
  [Name in keyof typeof TASKS]: Awaited<ReturnType<(typeof TASKS)[Name]>> extends Record<
    Name,
    infer Task
  >
    ? Task
    : never;
};

/** A failure is part of the answer, since an error loses its class between threads. */
export type Answer = { result: unknown } | { failure: string };

export default async function perform([name, args]: [keyof Tasks, unknown[]]): Promise<Answer> {
  const module = (await TASKS[name]()) as Record<string, unknown>;
  try {
    return { result: await (module[name] as (...args: unknown[]) => unknown)(...args) };
  } catch (error) {
    if (error instanceof CommonwattError) return { failure: error.message };
    throw error;
  }
}
