import { availableParallelism } from "node:os";
import { extname } from "node:path";
import type { Piscina } from "piscina";
import { CommonwattError } from "../core/errors.ts";
import type { Answer, Tasks } from "./tasks.ts";

const MOST_THREADS = 8;

/** Where cores are few, the main thread and the EVM go first: all else waits for those two. */
const NICE_INCREMENT = 5;

let pool: Promise<Piscina> | undefined;

/** Idle threads do not keep the process alive. */
async function startPool(): Promise<Piscina> {
  const { Piscina } = await import("piscina");
  const threads = Math.min(availableParallelism(), MOST_THREADS);
  // The entry is TypeScript in a checkout and JavaScript in the package, as this file is.
  const filename = new URL(`tasks${extname(import.meta.url)}`, import.meta.url).href;
  return new Piscina({
    filename,
    minThreads: threads,
    maxThreads: threads,
    niceIncrement: NICE_INCREMENT,
  });
}

/** Performs a task on the next free thread. */
export async function inThread<Name extends keyof Tasks>(
  name: Name,
  ...args: Parameters<Tasks[Name]>
): Promise<Awaited<ReturnType<Tasks[Name]>>> {
  const answer = (await (await (pool ??= startPool())).run([name, args])) as Answer;
  if ("failure" in answer) throw new CommonwattError(answer.failure);
  return answer.result as Awaited<ReturnType<Tasks[Name]>>;
}
