import type { MemberNumber, NegotiationResult, NegotiationTable } from "../market.ts";
import type { Quote, SlotTerms } from "./game.ts";
import { marginalValues, PriceIteration } from "./iteration.ts";
import { messagesFor } from "./messages.ts";
import type { Plan } from "./messages.ts";
import { prosumerOfOrder, termsOf } from "./model.ts";
import { planOf } from "./plan.ts";
import { Responder } from "./response.ts";
import type { Settings } from "./settings.ts";

type Table = NegotiationTable<Settings>;

/** A member's answer, with the quote's stiffness and the marginal values that it shows. */
interface Answer {
  net: number[];
  stiffness: number[];
  marginals: number[];
}

/** How far rounding may move an honest answer, relative to its largest energy and value. */
const ENERGY_NOISE = 1e-8;
const VALUE_NOISE = 1e-13;

/** The platform's side of the negotiation. When a member fails, the others go on without them. */
export async function runPriceRounds(table: Table): Promise<NegotiationResult<Plan>> {
  const { tariff, settings, standing, participants } = table;
  const places = new Map(participants.map(({ member, location }) => [member, location]));
  const leftOut: MemberNumber[] = [];
  let present = table.negotiators;
  const owners = (): MemberNumber[] => [...present, ...standing.map(({ member }) => member)];
  const terms = (): SlotTerms[] => {
    const locations = owners().map((member) => places.get(member));
    return termsOf(tariff, settings, locations);
  };

  let iteration = new PriceIteration(terms(), owners().length);
  // The platform answers for the standing orders, which are public.
  const proxies = standing.map((order) => {
    return new Responder(prosumerOfOrder(order, termsOf(tariff, settings), settings));
  });
  let answers: Answer[] = [];
  let rounds = 0;
  while (present.length > 0) {
    if (rounds === settings.maxRounds) {
      const reason = `the prices did not converge within the limit of ${rounds} rounds`;
      return { agreed: false, rounds, leftOut, reason };
    }
    rounds += 1;
    const heard = await Promise.all(
      present.map((member, at) => hear(table, member, iteration.quote(at), answers[at])),
    );
    answers = heard.filter((answer) => answer !== undefined);
    if (answers.length < present.length) {
      const kept = [...owners().keys()].filter((at) => at >= heard.length || heard[at]);
      leftOut.push(...present.filter((_, at) => !heard[at]));
      present = present.filter((_, at) => heard[at]);
      if (present.length === 0) break;
      iteration = iteration.narrowedTo(kept, terms());
    }

    const converged = iteration.advance([
      ...answers.map((answer) => answer.net),
      ...proxies.map((proxy, at) => proxy.respond(iteration.quote(present.length + at)).net),
    ]);
    if (converged) {
      const all = iteration.parts();
      const parts = new Map(present.map((member, at) => [member, { slots: all[at]! }]));
      return {
        agreed: true,
        rounds,
        leftOut,
        parts,
        plan: planOf(tariff, settings, owners(), all),
      };
    }
  }
  // With only limit orders, no rounds are needed: the clearing finds their price in the book.
  const plan = planOf(tariff, settings, [], []);
  return { agreed: true, rounds, leftOut, plan, parts: new Map() };
}

/** Undefined if the member does not answer, or sends nonsense. */
async function hear(
  table: Table,
  member: MemberNumber,
  quote: Record<keyof Quote, number[]>,
  earlier: Answer | undefined,
): Promise<Answer | undefined> {
  let net: number[];
  try {
    ({ net } = messagesFor(table.tariff.slots).answer.parse(await table.ask(member, quote)));
  } catch {
    return undefined;
  }
  const answer = { net, stiffness: quote.stiffness, marginals: marginalValues(quote, net) };
  return earlier && contradicts(answer, earlier) ? undefined : answer;
}

/**
 * Any concave payoff obeys the law of demand, Σ Δmarginal·Δnet ≤ 0. Answers that break it fit no
 * preferences at all, and would keep everyone else from converging.
 */
function contradicts(answer: Answer, earlier: Answer): boolean {
  const energyNoise = ENERGY_NOISE * largest(answer.net, earlier.net);
  const valueNoise = VALUE_NOISE * largest(answer.marginals, earlier.marginals);
  let excess = 0;
  for (let slot = 0; slot < answer.net.length; slot++) {
    const netMoved = answer.net[slot]! - earlier.net[slot]!;
    const valueMoved = answer.marginals[slot]! - earlier.marginals[slot]!;
    const stiffness = answer.stiffness[slot]! + earlier.stiffness[slot]!;
    excess += valueMoved * netMoved;
    excess -= energyNoise * Math.abs(valueMoved);
    excess -= (valueNoise + stiffness * energyNoise) * Math.abs(netMoved);
  }
  return excess > 0;
}

function largest(a: number[], b: number[]): number {
  return a.reduce((most, each, at) => Math.max(most, Math.abs(each), Math.abs(b[at]!)), 1);
}
