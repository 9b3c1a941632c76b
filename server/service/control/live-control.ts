import { rulesIfKnown } from "../../client/rules.ts";
import { daysBetween } from "../../core/calendar.ts";
import type { Day, Instant } from "../../core/calendar.ts";
import { isMemberOn } from "../../core/community.ts";
import type { Member } from "../../core/community.ts";
import { Queue } from "../../core/queue.ts";
import type { Wh } from "../../core/units.ts";
import type { DayFiles } from "../../disk/day-files.ts";
import { Coordinator } from "../../mechanisms/control/coordinator.ts";
import { HISTORY_DAYS } from "../../mechanisms/control/load-history.ts";
import type { Moment } from "../../mechanisms/control/messages.ts";
import { createForecaster } from "../../mechanisms/forecast/forecaster.ts";
import { membersByNumber } from "../../members/host.ts";
import type { Oracle } from "../../oracle/oracle.ts";
import type { LiveHome } from "../../orchestrator/control/live-home.ts";
import { momentOf } from "../../orchestrator/control/slot-tally.ts";
import type { Failures } from "../failures.ts";
import { hasPrices } from "../plan.ts";
import { nextTurn } from "../yielding.ts";
import type { SimulatedHomes } from "./simulated-homes.ts";
import { openSteps } from "./steps.ts";
import type { DaySteps } from "./steps.ts";
import { takeStep } from "./take-step.ts";
import type { Participant } from "./take-step.ts";

const TASK = "find the real-time price";
const STEP_SECONDS = 60;
/** A step has at most eight calls, so the slowest devices cannot make it take half a minute. */
const PATIENCE_MS = 3000;

export interface LiveControlParts {
  oracle: Oracle;
  failures: Failures;
  now(): Instant;
  /** How often to look whether a step is due. */
  intervalMs: number;
  /** How long a device may take over each call. */
  patienceMs?: number | undefined;
  /** In a demo, these take the place of members' devices. */
  simulated: SimulatedHomes | undefined;
}

/** Finds the real-time price, on each day whose published rules have coordinated control. */
export class LiveControl {
  /** Finds the device that holds a member's meter key, if it is connected and measures its home. */
  homeOf: (member: number, key: string, timeoutMs: number) => LiveHome | undefined = () =>
    undefined;
  readonly #parts: LiveControlParts;
  readonly #files: DayFiles<DaySteps>;
  readonly #queue = new Queue();
  /** New readings replace the member, and so drop their estimate. */
  readonly #estimates = new WeakMap<Member, { day: Day; netWh: Wh[] | undefined }>();
  #coordinating: { settings: string; coordinator: Coordinator<string> } | undefined;
  #today: { day: Day; content: DaySteps } | undefined;
  #stepped: (Moment & { at: Instant }) | undefined;
  readonly #timer: NodeJS.Timeout | undefined;

  constructor(parts: LiveControlParts) {
    this.#parts = parts;
    this.#files = openSteps(parts.oracle.state.paths.folder);
    if (!parts.simulated) {
      this.#timer = setInterval(() => this.#stepIfDue(), parts.intervalMs).unref();
    }
  }

  /** The rules on the chain stand, whatever the file has come to say. */
  isOn(day: Day): boolean {
    const { client, community } = this.#parts.oracle;
    const published = client.history.days.summary(day);
    if (published) return rulesIfKnown(published.rules)?.control !== undefined;
    // Only a demo plays a day before it is published.
    const isAhead = this.#parts.simulated !== undefined && community.control === "coordinated";
    return isAhead && hasPrices(community, day);
  }

  /** Without a step, both its lists are empty. */
  dayOf(day: Day): DaySteps {
    const known = this.#today?.day === day ? this.#today.content : this.#files.read(day);
    return known ?? { steps: [], plans: [] };
  }

  /** Takes a step with members' devices now. It never rejects. */
  step(): Promise<void> {
    const { failures } = this.#parts;
    return this.#queue.share(() =>
      this.#step().then(
        () => failures.resolved(TASK),
        (error: unknown) => failures.failed(TASK, error),
      ),
    );
  }

  /** Plays a demo's homes up to the slot that has begun, a step for each slot. */
  async simulateUntil(time: Instant): Promise<void> {
    const { oracle, simulated } = this.#parts;
    const { calendar, period, members } = simulated!.metered;
    const last = momentOf(calendar, time);
    const next = simulated!.next ?? { day: period?.first ?? last.day, slot: 0 };
    for (const day of daysBetween(next.day, last.day)) {
      if (oracle.client.history.days.summary(day)?.settled || !this.isOn(day)) continue;
      const from = day === next.day ? next.slot : 0;
      const until = day === last.day ? last.slot + 1 : calendar.span(day).slots;
      if (from >= until) continue;
      const present = members.filter((member) => isMemberOn(member, day));
      await simulated!.play(present, day, until, async (homes) => {
        const participants = new Map(
          present.map((member, at) => [
            member.id,
            { member, home: homes[at]!, estimateWh: () => Promise.resolve(null) },
          ]),
        );
        for (let slot = from; slot < until; slot++) await this.#take(participants, { day, slot });
        this.#save();
      });
      await nextTurn();
    }
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#queue.add(() => undefined);
  }

  #stepIfDue(): void {
    const { oracle, now, failures } = this.#parts;
    const { day, slot } = momentOf(oracle.community.calendar, now());
    const last = this.#stepped;
    const isDue = last?.day !== day || last.slot !== slot || now() >= last.at + STEP_SECONDS;
    if (isDue && failures.mayTry(TASK)) void this.step();
  }

  async #step(): Promise<void> {
    const { oracle, now, patienceMs = PATIENCE_MS } = this.#parts;
    const moment = momentOf(oracle.community.calendar, now());
    const { day, slot } = moment;
    if (!this.isOn(day)) return;
    this.#stepped = { ...moment, at: now() };
    const participants = new Map<string, Participant>();
    for (const [number, member] of membersByNumber(oracle)) {
      const { status, mandate, meterConsent } = oracle.client.history.member(number);
      if (status === "removed" || !isMemberOn(member, day)) continue;
      // Only the meter key can sign the difference that steering makes.
      const home =
        meterConsent === "given" ? this.homeOf(number, mandate.meterKey, patienceMs) : undefined;
      participants.set(member.id, {
        member,
        home,
        estimateWh: () => this.#estimate(member, moment),
      });
    }
    if (participants.size === 0) return;
    const isFirst = !this.dayOf(day).steps[slot];
    await this.#take(participants, moment);
    if (isFirst) this.#save();
  }

  async #take(participants: ReadonlyMap<string, Participant>, moment: Moment): Promise<void> {
    const { community } = this.#parts.oracle;
    const { day, slot } = moment;
    const coordinator = this.#coordinatorFor(day);
    const step = await takeStep(coordinator, community, participants, moment);
    const earlier = this.dayOf(day).steps;
    const { slots } = community.calendar.span(day);
    const steps = Array.from({ length: slots }, (_, at) =>
      at === slot ? step : (earlier[at] ?? null),
    );
    const plans = step.statuses.flatMap(({ id }) => {
      const plan = coordinator.plans.get(id);
      return plan?.day === day
        ? { id, slot: plan.slot, batteryWh: plan.batteryWh, loadsWh: plan.loadsWh }
        : [];
    });
    this.#today = { day, content: { steps, plans } };
  }

  #save(): void {
    const { day, content } = this.#today!;
    this.#files.write(day, content);
    this.#files.deleteBefore(day - HISTORY_DAYS);
  }

  async #estimate(member: Member, { day, slot }: Moment): Promise<Wh | null> {
    if (this.#estimates.get(member)?.day !== day) {
      await nextTurn();
      const { calendar, weatherOn } = this.#parts.oracle.community;
      const readingsOn = (each: Day): readonly (Wh | null)[] => member.readingsOn(each).netWh;
      const netWh = createForecaster({ calendar, weatherOn, readingsOn }).forecast(day, day - 1);
      this.#estimates.set(member, { day, netWh });
    }
    return this.#estimates.get(member)!.netWh?.[slot] ?? null;
  }

  /** A new one learns the last weeks from their steps, or else from the meters. */
  #coordinatorFor(today: Day): Coordinator<string> {
    const { oracle, simulated } = this.#parts;
    const { calendar, sharing, importLimitKw, members } = simulated?.metered ?? oracle.community;
    const settings = `${sharing} ${importLimitKw}`;
    if (this.#coordinating?.settings === settings) return this.#coordinating.coordinator;
    const coordinator = new Coordinator<string>({
      ...{ calendar, sharing, importLimitKw },
      tariffOn: (day) =>
        oracle.client.history.days.get(day)?.tariff ?? oracle.community.tariffOn(day),
    });
    for (const day of daysBetween(today - HISTORY_DAYS, today)) {
      if (day < today && Number.isInteger(calendar.span(day).slots)) {
        const readings = members.map((member) => member.readingsOn(day).netWh);
        coordinator.history.addDay(day, readings);
      }
      for (const [slot, step] of this.dayOf(day).steps.entries()) {
        if (!step) continue;
        const { homes, homesWh, loadsWh } = step;
        coordinator.history.add({ day, slot }, { homes, homesWh, loadsWh });
      }
    }
    this.#coordinating = { settings, coordinator };
    return coordinator;
  }
}
