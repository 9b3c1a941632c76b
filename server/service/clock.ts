import type { Instant } from "../core/calendar.ts";

/** The time that the oracle works towards, and the time that the embedded chain gives new blocks. */
export interface Clock {
  /** Everything that is due by this time gets done. */
  goal(): Instant;
  /** Zero while the chain's time moves only from one step to the next. */
  reading(): Instant;
  /** Whether the chain is replaying time that has passed, with which nobody else may trade. */
  readonly isBehind: boolean;
  caughtUp(): void;
}

/**
 * Follows the wall. The embedded chain is held back at first, so that what fell due while the
 * service was down happens in its order, each step at its own time.
 */
export function followingClock(wall: () => Instant, holdBack: boolean): Clock {
  let isBehind = holdBack;
  return {
    goal: wall,
    reading: () => (isBehind ? 0 : wall()),
    get isBehind() {
      return isBehind;
    },
    caughtUp() {
      isBehind = false;
    },
  };
}

/** Stands still until it is set. */
export class StandingClock implements Clock {
  readonly isBehind = false;
  time: Instant = 0;

  goal(): Instant {
    return this.time;
  }

  reading(): Instant {
    return 0;
  }

  caughtUp(): void {
    // The chain has been moved to `time`, and stays there.
  }
}
