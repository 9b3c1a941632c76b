import { formatDay } from "../../core/calendar.ts";
import { sessionOf } from "../access.ts";
import type { Context, Handlers } from "../context.ts";
import { describeApi } from "../openapi.ts";
import { routesOf } from "../router.ts";
import { describeCommunity, lastSettled } from "../views/community.ts";
import { overdueSince } from "../views/readings.ts";

type Names =
  | "health"
  | "metrics"
  | "openapi"
  | "events"
  | "community"
  | "challenge"
  | "signIn"
  | "session"
  | "signOut";

export function serviceHandlers(context: Context): Handlers<Names> {
  const { client, clock, scheduler, failures, sessions, operatorSessions, updates, metrics } =
    context;
  let description: Record<string, unknown> | undefined;
  return {
    health() {
      const failing = failures.problems.map(({ task }) => task);
      const overdue = overdueSince(context);
      return {
        status: failing.length === 0 && overdue === undefined ? "ok" : "degraded",
        now: context.now(),
        block: client.head!.number,
        catchingUp: clock.isBehind || scheduler.stepsDue > 0,
        stepsDue: scheduler.stepsDue,
        lastSettled: lastSettled(context),
        readingsOverdueSince: overdue === undefined ? null : formatDay(overdue),
        failing,
      };
    },
    async metrics({ response }) {
      response.type(metrics.registry.contentType).send(await metrics.registry.metrics());
    },
    openapi: () => (description ??= describeApi(routesOf(context), sessions.cookie)),
    events: ({ request, response }) => void updates.subscribe(request, response),
    community: () => describeCommunity(context),

    challenge: ({ request, body }) => sessions.challenge(request, body.address),
    async signIn({ request, response, body }) {
      const address = await sessions.signIn(request, response, body.message, body.signature);
      return sessionOf(context, address, operatorSessions.isOpen(request));
    },
    session: ({ session }) => session,
    signOut({ request, response, query }) {
      sessions.signOut(request, response);
      if (query.only !== "wallet") operatorSessions.close(request, response);
      return sessionOf(context, undefined, operatorSessions.isOpen(request));
    },
  };
}
