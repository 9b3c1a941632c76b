import type { Calendar, Day } from "../../core/calendar.ts";
import { InputError } from "../../core/errors.ts";
import type { DayTariff } from "../../core/tariff.ts";
import { kwhToWh, sum } from "../../core/units.ts";
import type { PriceMicros, Wh } from "../../core/units.ts";
import { clamp } from "../clamp.ts";
import { isNetted } from "./bill-control.ts";
import { findPrice } from "./find-price.ts";
import { LoadHistory } from "./load-history.ts";
import type { Answer, Instruction, Moment, Outlook, Plan } from "./messages.ts";
import type { Question, SlotOutlook } from "./messages.ts";

/** Energy above the import limit costs extra: this many times the outlook's largest price. */
const SCARCITY = 4;
const LEAST_SCARCITY_MICROS = 100_000;

/** With a newcomer among them, devices plan this many times, so that their shares settle. */
const FIRST_ROUNDS = 2;

/** How much of a device's earlier plans counts towards its share, each time that it plans. */
const MEMORY = 0.7;

/** Every device is given this much of the mean device's work, so that an idle one can start again. */
const LEAST_WORK = 0.05;

/** The devices as the platform reaches them. One that does not answer is left out of the result. */
export interface Fleet<Id> {
  /** Every home that is measured, with or without anything to control. */
  ids: readonly Id[];
  plan(outlooks: ReadonlyMap<Id, Outlook>): Promise<ReadonlyMap<Id, Plan>>;
  answer(question: Question): Promise<ReadonlyMap<Id, Answer>>;
}

export interface Grid {
  calendar: Calendar;
  sharing: string;
  importLimitKw?: number | undefined;
  /** May throw an `InputError` for tomorrow, whose prices are then taken to be today's. */
  tariffOn(day: Day): DayTariff;
}

export interface Step<Id> {
  /** The real-time price. Null in a slot that is not shared. */
  priceMicros: PriceMicros | null;
  /** The community's net energy, if every device follows its instruction. */
  netWh: Wh;
  instructions: Map<Id, Instruction>;
  rounds: number;
}

type Work = Outlook["shares"];

/** The platform's side of control. It knows the tariff, the limit, and what devices have answered. */
export class Coordinator<Id> {
  /** Each step adds to it. After a restart, fill it from earlier days' readings. */
  readonly history: LoadHistory;
  /** Each device's latest plan, with the slot at which it starts. */
  readonly plans = new Map<Id, Moment & Plan>();
  readonly #grid: Grid;
  readonly #limitWh: Wh | null;
  /** The energy that each device has lately planned to move, from which its share follows. */
  readonly #work = new Map<Id, Work>();
  #outlook: Omit<Outlook, "shares"> | undefined;
  /** The devices that have been sent the outlook, and have not lost it since. */
  readonly #informed = new Set<Id>();

  constructor(grid: Grid) {
    const { calendar, importLimitKw } = grid;
    this.history = new LoadHistory(calendar);
    this.#grid = grid;
    this.#limitWh =
      importLimitKw === undefined
        ? null
        : Math.floor((kwhToWh(importLimitKw) * calendar.slotMinutes) / 60);
  }

  get outlook(): Omit<Outlook, "shares"> | undefined {
    return this.#outlook;
  }

  /**
   * Finds a slot's price, after sending an outlook to the devices that need one. A slot may be
   * stepped again, with fresh measurements.
   *
   * @param otherWh What the community draws beyond the fleet's homes, where that is measured.
   */
  async step(fleet: Fleet<Id>, { day, slot }: Moment, otherWh: Wh = 0): Promise<Step<Id>> {
    if (this.#outlook?.day !== day || slot < this.#outlook.slot) {
      this.#outlook = this.#outlookFrom({ day, slot }, fleet.ids.length);
      this.#informed.clear();
    }
    await this.#inform(fleet, { day, slot });

    const terms = this.#outlook.slots[slot - this.#outlook.slot]!;
    const balance = await findPrice(terms, this.#limitWh, otherWh, (pricesMicros) =>
      fleet.answer({ day, slot, pricesMicros }),
    );
    const seen = { homes: 0, homesWh: otherWh, loadsWh: balance.loadsWh };
    for (const [id, { homeWh, hasOutlook }] of balance.answers) {
      if (!hasOutlook) this.#informed.delete(id);
      if (homeWh === null) continue;
      seen.homes++;
      seen.homesWh += homeWh;
    }
    this.history.add({ day, slot }, seen);

    const { lowMicros, highMicros, netWh, rounds } = balance;
    const middle = Math.round((lowMicros + highMicros) / 2);
    const priceMicros = terms.isShared
      ? clamp(middle, terms.exportMicros, terms.importMicros)
      : null;
    const instructions = new Map<Id, Instruction>();
    for (const [id, drawWh] of balance.drawsWh) {
      instructions.set(id, { day, slot, lowMicros, highMicros, drawWh, priceMicros });
    }
    return { priceMicros, netWh, instructions, rounds };
  }

  async #inform(fleet: Fleet<Id>, moment: Moment): Promise<void> {
    const waiting = fleet.ids.filter((id) => !this.#informed.has(id));
    if (waiting.length === 0) return;
    const { slots, slot: first, limitWh } = this.#outlook!;
    const rest = { ...moment, slots: slots.slice(moment.slot - first), limitWh };
    const rounds = waiting.every((id) => this.#work.has(id)) ? 1 : FIRST_ROUNDS;
    const moved = (energies: readonly Wh[]): number => sum(energies.map(Math.abs));
    let asked = waiting;
    for (let round = 0; round < rounds; round++) {
      const sharesOf = this.#shares(fleet.ids);
      const plans = await fleet.plan(
        new Map(asked.map((id) => [id, { ...rest, shares: sharesOf(id) }])),
      );
      asked = asked.filter((id) => plans.has(id));
      for (const id of asked) {
        const plan = plans.get(id)!;
        const { battery = 0, loads = 0 } = this.#work.get(id) ?? {};
        this.plans.set(id, { ...moment, ...plan });
        this.#work.set(id, {
          battery: MEMORY * battery + moved(plan.batteryWh),
          loads: MEMORY * loads + moved(plan.loadsWh),
        });
      }
    }
    for (const id of waiting) this.#informed.add(id);
  }

  /** Shares follow the energy that devices plan to move, so nobody has to state a size. */
  #shares(ids: readonly Id[]): (id: Id) => Work {
    const shareOf = (kind: keyof Work): ((id: Id) => number) => {
      const total = sum(ids.map((id) => this.#work.get(id)?.[kind] ?? 0));
      return (id) => {
        const own = this.#work.get(id)?.[kind];
        if (own === undefined || total === 0) return 1 / ids.length;
        return Math.max(own / total, LEAST_WORK / ids.length);
      };
    };
    const [battery, loads] = [shareOf("battery"), shareOf("loads")];
    return (id) => ({ battery: battery(id), loads: loads(id) });
  }

  #outlookFrom({ day, slot }: Moment, homes: number): Omit<Outlook, "shares"> {
    const { calendar, sharing } = this.#grid;
    const today = this.#grid.tariffOn(day);
    const days = [today, this.#tariffAfter(today)];
    const prices = days.flatMap((tariff) => [...tariff.importMicros, ...tariff.exportMicros]);
    const extraMicros = Math.max(
      LEAST_SCARCITY_MICROS,
      SCARCITY * Math.max(...prices.map(Math.abs)),
    );
    const slots = days.flatMap((tariff) =>
      calendar.clockMinutes(tariff.day).map((minute, at): SlotOutlook => ({
        importMicros: tariff.importMicros[at]!,
        exportMicros: tariff.exportMicros[at]!,
        scarceMicros: tariff.importMicros[at]! + extraMicros,
        isShared: isNetted(sharing, tariff, at),
        ...this.history.casesAt(day, tariff.day, minute, homes),
      })),
    );
    return { day, slot, slots: slots.slice(slot), limitWh: this.#limitWh };
  }

  #tariffAfter(today: DayTariff): DayTariff {
    try {
      return this.#grid.tariffOn(today.day + 1);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const span = this.#grid.calendar.span(today.day + 1);
      const again = (prices: readonly PriceMicros[]): PriceMicros[] =>
        Array.from({ length: span.slots }, (_, slot) => prices[slot] ?? prices.at(-1)!);
      const [importMicros, exportMicros] = [again(today.importMicros), again(today.exportMicros)];
      return { ...today, ...span, importMicros, exportMicros };
    }
  }
}
