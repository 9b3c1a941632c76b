import { gateCloses } from "../client/gates.ts";
import { endOf, formatDays } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import { NO_MARKET } from "../mechanisms/markets/markets.ts";
import { admitHostedMembers } from "../members/admit.ts";
import { Reverted } from "../network/call.ts";
import { Displaced } from "../network/sender.ts";
import { agendaFor, takeStep } from "./agenda.ts";
import type { Step } from "./agenda.ts";
import { NoQuorum } from "./attempts.ts";
import { isChecked } from "./checked-days.ts";
import { differencesFromFile } from "./differences.ts";
import { headStartOn } from "./head-start.ts";
import type { Oracle } from "./oracle.ts";
import { isOwnDay, requirePublishable } from "./publish-tariff.ts";
import type { SettleOptions } from "./settle-day.ts";

export interface RunOptions extends SettleOptions {
  onProgress?(daysDone: number, days: number): void;
}

const MAX_PASSES = 8;

/**
 * Trades and settles these days. The embedded chain's clock is moved through them. On any other chain
 * their gates have closed, so they are settled without trading. Gives the days that are settled.
 */
export async function runDays(
  oracle: Oracle,
  asked: readonly Day[],
  options: RunOptions = {},
): Promise<Day[]> {
  const days = await possibleDays(oracle, asked);
  const { client } = oracle;
  for (let pass = 1; ; pass++) {
    const { reorganisations } = client;
    const failure = await takeSteps(oracle, days, options, pass).then(
      () => undefined,
      (error: unknown) => error,
    );
    // Every step looks at the chain first, so after a surprise it is safe to take them all again.
    const surprised = failure instanceof Displaced || failure instanceof Reverted;
    await client.sync().catch((error: unknown) => Promise.reject(failure ?? error));
    const again =
      client.reorganisations !== reorganisations || (surprised && !oracle.network.advanceTo);
    if (again && pass < MAX_PASSES) continue;
    if (failure) throw failure;
    return days.filter((day) => client.history.days.summary(day)?.settled);
  }
}

async function takeSteps(
  oracle: Oracle,
  days: readonly Day[],
  options: RunOptions,
  pass: number,
): Promise<void> {
  if (pass > 1) await admitHostedMembers(oracle);
  await oracle.client.sync();
  const checked = new Set(options.recompute ? [] : days.filter((day) => isChecked(oracle, day)));
  let settled = 0;
  const steps = agendaFor(oracle.community, days);
  const toCome = Map.groupBy(steps, ({ kind }) => kind);
  for (const step of steps) {
    if (!checked.has(step.day)) await takeInTime(oracle, step, options);
    if (step.kind === "settle") options.onProgress?.(++settled, days.length);
    const alike = toCome.get(step.kind)!;
    alike.shift();
    const [next] = alike;
    if (next && !checked.has(next.day)) void headStartOn(oracle, next);
  }
}

async function takeInTime(oracle: Oracle, step: Step, options: RunOptions): Promise<void> {
  await oracle.network.advanceTo?.(step.at);
  try {
    await takeStep(oracle, step, { ...options, hasToldHeldBack: true });
  } catch (error) {
    // A day without trades still settles.
    if (!(error instanceof NoQuorum && step.kind === "clear")) throw error;
    oracle.warn(error.message);
  }
}

/** Leaves out the days that are not over, and tells the operator what the run cannot do. */
async function possibleDays(oracle: Oracle, asked: readonly Day[]): Promise<Day[]> {
  const { community, network } = oracle;
  const history = await oracle.client.sync();
  const now = await network.now();
  const tell = (days: readonly Day[], message: string): void => {
    if (days.length > 0) oracle.warn(`${formatDays(days)}: ${message}`);
  };
  const isOver = (day: Day): boolean =>
    network.advanceTo !== undefined || endOf(community.calendar.span(day)) <= now;
  const isOwn = (day: Day): boolean => history.days.has(day) || isOwnDay(community, history, day);
  const days = asked.filter(isOwn).filter(isOver);
  tell(
    asked.filter((day) => !isOwn(day)),
    "left to the other deployment, by `movesOn`",
  );
  tell(
    asked.filter((day) => isOwn(day) && !isOver(day)),
    "not over yet, and so not settled",
  );
  const unpublished = days.filter((day) => !history.days.has(day));
  for (const day of unpublished) requirePublishable(oracle, day);
  for (const message of differencesFromFile(oracle, days)) oracle.warn(message);
  for (const gate of community.market === NO_MARKET ? [] : community.gates) {
    tell(
      unpublished.filter((day) => gateCloses(gate, community.calendar.span(day)) <= now),
      `settled without trading ${gate}, since the chain's clock is past the gate`,
    );
  }
  return days;
}
