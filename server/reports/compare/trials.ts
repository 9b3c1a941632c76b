// One trial for each row of the comparison. It is given the days in order, and then reports.
import type { Day } from "../../core/calendar.ts";
import type { Community } from "../../core/community.ts";
import { CommonwattError } from "../../core/errors.ts";
import type { DayTariff, NetReadings } from "../../core/tariff.ts";
import { SIMULATIONS, withSchedule } from "../../community/simulate-batteries.ts";
import type { SimulatedDay } from "../../community/simulate-batteries.ts";
import { sharingRule } from "../../mechanisms/sharing/rules.ts";
import type { Heading } from "./comparison.ts";
import { Tally } from "./tally.ts";
import { tradeDay } from "./trade-day.ts";
import type { Forecasts } from "./trade-day.ts";

/** What all trials know of a day. */
export interface DayInputs {
  day: Day;
  tariff: DayTariff;
  metered: NetReadings[];
  forecasts: Forecasts;
  /** By strategy. Empty where nobody has a battery. */
  batteries: ReadonlyMap<string, Promise<SimulatedDay | undefined>>;
}

export interface Trial {
  heading: Heading;
  tally: Tally;
  /** Shapley bills for the trial's readings, if those are not the metered ones. */
  shapley?: Tally;
  add(inputs: DayInputs): Promise<void>;
  verdict(): { notes: string[] } | { reason: string };
}

const SUMMARIES: Readonly<Record<string, string>> = {
  equilibrium: "Trade ahead at prices from which no member would want to deviate.",
  auction: "Each seller auctions their expected surplus to the highest bidders.",
  nearest: "Each buyer takes from a few sellers nearby.",
  "demand-response": "Trade at a fixed midway price while the grid is under strain.",
};

export function sharingTrial(community: Community, name: string): Trial {
  const { summary, settles } = sharingRule(name);
  const tally = new Tally(name, community.members.length);
  const notes = settles
    ? []
    : ["For comparison only: it can bill more than the plain tariff, which the contracts refuse."];
  return {
    heading: { kind: "sharing", name, summary, simulated: false, hindsight: false },
    tally,
    add: (inputs) => tally.add(inputs),
    verdict: () => ({ notes }),
  };
}

export function marketTrial(community: Community, name: string): Trial {
  const tally = new Tally(community.sharing, community.members.length);
  const days = { all: 0, unforecast: 0, unagreed: 0, repriced: 0 };
  const { reason, notes } = marketCaveats(community, name);
  return {
    heading: {
      kind: "market",
      name,
      summary: marketSummary(name),
      simulated: true,
      hindsight: false,
    },
    tally,
    async add({ day, tariff, metered, forecasts }) {
      if (reason) return;
      const traded = await tradeDay(community, name, day, forecasts);
      await tally.add({ ...traded, metered });
      days.all++;
      if (!traded.hasForecast) days.unforecast++;
      if (!traded.agreed) days.unagreed++;
      if (String(traded.tariff.importMicros) !== String(tariff.importMicros)) days.repriced++;
    },
    verdict() {
      if (reason) return { reason };
      if (days.unforecast === days.all) {
        return {
          reason: "Orders come from a forecast, and no readings precede these days' gates.",
        };
      }
      const on = (count: number, what: string): string[] =>
        count > 0 ? [`On ${count} of ${days.all} days ${what}.`] : [];
      return {
        notes: [
          ...notes,
          ...on(days.unforecast, "nothing was traded, for want of earlier readings"),
          ...on(days.unagreed, "the price rounds reached no agreement"),
          ...on(
            days.repriced,
            "the planned load raised the import price, for the plain tariff too",
          ),
        ],
      };
    },
  };
}

export function batteryTrial({ sharing, members }: Community, name: string): Trial {
  const tally = new Tally(sharing, members.length);
  const shapley = sharing === "shapley" ? tally : new Tally("shapley", members.length);
  let reason: string | undefined;
  return {
    heading: { kind: "batteries", name, ...SIMULATIONS.get(name)!, simulated: true },
    tally,
    shapley,
    async add({ tariff, metered, batteries }) {
      const draws = await batteries.get(name)?.catch((error: unknown) => {
        if (!(error instanceof CommonwattError)) throw error;
        reason ??= `It failed: ${error.message}.`;
      });
      if (!draws) reason ??= "No member has a battery in the community file.";
      else if (!reason) {
        const idle = await batteries.get("idle");
        const loaded = metered.map((netWh, at) => withSchedule(netWh, draws[at]!.loadsWh));
        const simulated = loaded.map((netWh, at) => withSchedule(netWh, draws[at]!.batteryWh));
        // Deferrable loads come on top of the readings, so the plain tariff has them too.
        const plain = metered.map((netWh, at) => withSchedule(netWh, idle![at]!.loadsWh));
        const control = draws.map((each) => ("differenceWh" in each ? each : undefined));
        for (const each of new Set([tally, shapley])) {
          await each.add({ tariff, metered: plain, simulated, control });
        }
      }
    },
    verdict: () => (reason ? { reason } : { notes: [] }),
  };
}

function marketSummary(name: string): string {
  return SUMMARIES[name] ?? "Members trade ahead.";
}

/** What the community file lacks for a market: a `reason` if it cannot be tried, else `notes`. */
function marketCaveats(
  { members, marketSettings }: Community,
  name: string,
): { reason?: string; notes: string[] } {
  const unlocated = members.filter(({ location }) => !location).length;
  if (name === "nearest" && unlocated === members.length) {
    return { reason: "No member has a location in the community file.", notes: [] };
  }
  if (name === "nearest" && unlocated > 0) {
    return {
      notes: [`${unlocated} of ${members.length} members have no location, and count as farthest.`],
    };
  }
  if (name === "demand-response" && Object.keys(marketSettings[name] ?? {}).length === 0) {
    return {
      notes: ["The community file sets no grid capacity or peak, so trading is always open."],
    };
  }
  return { notes: [] };
}
