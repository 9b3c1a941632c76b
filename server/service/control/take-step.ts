import { capacityWhFor } from "../../core/capacity.ts";
import type { Community, Member } from "../../core/community.ts";
import { CommonwattError } from "../../core/errors.ts";
import { sum } from "../../core/units.ts";
import type { Wh } from "../../core/units.ts";
import type { Coordinator, Fleet } from "../../mechanisms/control/coordinator.ts";
import type { Answer, Moment } from "../../mechanisms/control/messages.ts";
import { fixedAnswer } from "../../orchestrator/control/live-home.ts";
import type { LiveHome } from "../../orchestrator/control/live-home.ts";
import type { StepRecord } from "./steps.ts";

/** A member in a step. */
export interface Participant {
  member: Member;
  home: LiveHome | undefined;
  /** Stands in for a home that is not measured. */
  estimateWh(): Promise<Wh | null>;
}

/** Finds a slot's price and tells the homes. One that fails or is late is left out of the rest. */
export async function takeStep(
  coordinator: Coordinator<string>,
  community: Community,
  participants: ReadonlyMap<string, Participant>,
  moment: Moment,
): Promise<StepRecord> {
  const failed = new Set<string>();
  const ask = async <T>(
    ids: Iterable<string>,
    call: (home: LiveHome, id: string) => T | Promise<T>,
  ): Promise<Map<string, T>> => {
    const replies = [...ids].map(async (id): Promise<[string, T][]> => {
      const { home } = participants.get(id)!;
      try {
        return home && !failed.has(id) ? [[id, await call(home, id)]] : [];
      } catch (error) {
        if (!(error instanceof CommonwattError)) throw error;
        failed.add(id);
        return [];
      }
    });
    // In the members' order, so that the result does not depend on who was quickest.
    return new Map((await Promise.all(replies)).flat());
  };

  let answers = new Map<string, Answer>();
  const estimated = new Set<string>();
  const fleet: Fleet<string> = {
    ids: [...participants.keys()],
    plan: (outlooks) => ask(outlooks.keys(), (home, id) => home.plan(outlooks.get(id)!)),
    async answer(question) {
      answers = await ask(fleet.ids, async (home, id) =>
        plausibleAnswer(community, participants.get(id)!.member, await home.answer(question)),
      );
      for (const [id, { estimateWh }] of participants) {
        const answer = answers.get(id);
        const homeWh = (answer?.homeWh ?? null) === null ? await estimateWh() : null;
        if (homeWh === null) continue;
        // An estimate is of the meter, so it has the battery and loads in it.
        answers.set(id, fixedAnswer(question, homeWh));
        estimated.add(id);
      }
      return answers;
    },
  };
  const { priceMicros, instructions } = await coordinator.step(fleet, moment);

  const homesWh = [...instructions.keys()].map((id) => answers.get(id)!.homeWh);
  const netsWh = [...instructions.values()].map(({ drawWh }, at) => drawWh + (homesWh[at] ?? 0));
  const drawnWh = sum(netsWh.filter((wh) => wh > 0));
  const fedWh = 0 - sum(netsWh.filter((wh) => wh < 0));
  const neighboursShare = drawnWh === 0 ? 0 : Math.min(1, fedWh / drawnWh);
  const replies = await ask(instructions.keys(), (home, id) =>
    home.follow({ ...instructions.get(id)!, currency: community.currency, neighboursShare }),
  );
  const statuses = [...replies]
    .map(([id, status]) => ({ id, ...status }))
    .filter(({ mode }) => mode !== "measuring");
  return {
    priceMicros,
    drawnWh,
    fedWh,
    batteriesWh: sum(statuses.map(({ batteryWh }) => batteryWh ?? 0)),
    homes: homesWh.filter((wh) => wh !== null).length,
    homesWh: sum(homesWh.map((wh) => wh ?? 0)),
    loadsWh: sum(statuses.map(({ loadsWh }) => loadsWh)),
    estimatedHomes: estimated.size,
    statuses,
  };
}

/** A home that claims more than its connection carries could swing every battery. */
function plausibleAnswer(community: Community, member: Member, answer: Answer): Answer {
  const { homeWh, drawsWh, loadsWh } = answer;
  const peakWh = Math.max(...[homeWh ?? 0, ...drawsWh, ...loadsWh].map(Math.abs));
  if (peakWh <= capacityWhFor(community, member, peakWh)) return answer;
  throw new CommonwattError("its answer is above its member's capacity");
}
