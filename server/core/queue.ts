/** Runs work one piece at a time, in the order given. A failure holds up nothing behind it. */
export class Queue {
  #last: Promise<unknown> = Promise.resolve();
  #waiting: Promise<unknown> | undefined;

  add<T>(work: () => T | Promise<T>): Promise<T> {
    const done = this.#last.then(work);
    this.#last = done.catch(() => undefined);
    return done;
  }

  /** For a queue that only ever repeats one job: callers share a run that has not started yet. */
  share<T>(job: () => Promise<T>): Promise<T> {
    return (this.#waiting ??= this.add(() => {
      this.#waiting = undefined;
      return job();
    })) as Promise<T>;
  }
}
