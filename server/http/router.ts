// Binds the table of routes to their handlers. Each request is checked first for who may make it,
// and then for its shape, so nobody's body is read before they are known to be allowed.
import { Router } from "express";
import type { Request, RequestHandler } from "express";
import type { z } from "zod";
import { MAX_FILE_BYTES } from "../meters/source-file.ts";
import { demand, sessionOf } from "./access.ts";
import type { Route } from "./api/route.ts";
import { ROUTES } from "./api/routes.ts";
import type { RouteName } from "./api/routes.ts";
import type { Session } from "./api/service.ts";
import { readBytes, readJson } from "./body.ts";
import type { Context, Handlers } from "./context.ts";
import { Refused } from "./failures.ts";
import { limitCostly } from "./guards.ts";
import type { Limits } from "./guards.ts";

/** An order for every slot of the longest day takes less than half of this. */
const MAX_JSON_BYTES = 64 * 1024;
const MAX_LARGE_JSON_BYTES = 1024 * 1024;

const COSTLY: RouteName[] = [
  "challenge",
  "signIn",
  "enter",
  "newOperatorLink",
  "apply",
  "readInvitation",
  "acceptInvitation",
  "statement",
  "allocationCheck",
  "invoice",
  "demoFaucet",
  "demoNextDay",
];

/** The routes that a service has. */
export function routesOf({ demo }: Pick<Context, "demo">): [RouteName, Route][] {
  const all = Object.entries(ROUTES) as [RouteName, Route][];
  return all.filter(([, route]) => demo || !route.demo);
}

/** Gives the request's session, or throws if that may not use the route. */
export type Admit = (request: Request, route: Route, member: number | undefined) => Session;

type Handle = (call: object) => unknown;

export function apiRouter(context: Context, handlers: Handlers, limits: Limits): Router {
  const { sessions, operatorSessions } = context;
  const admit: Admit = (request, { access }, member) => {
    const session = sessionOf(
      context,
      sessions.addressOf(request),
      operatorSessions.isOpen(request),
    );
    demand(context, session, access, member);
    return session;
  };
  return routerFor(routesOf(context), handlers, admit, limits);
}

export function routerFor(
  table: readonly [name: string, Route][],
  handlers: Record<string, (call: never) => unknown>,
  admit: Admit,
  limits: Limits,
): Router {
  const router = Router();
  for (const [path, routes] of Map.groupBy(table, ([, route]) => route.path)) {
    const bound = router.route(path.replace(/\{(\w+)\}/g, ":$1"));
    for (const [name, route] of routes) {
      const method = route.method.toLowerCase() as Lowercase<Route["method"]>;
      if (COSTLY.includes(name as RouteName)) bound[method](limitCostly(limits));
      bound[method](serve(admit, route, handlers[name] as Handle));
    }
    const allowed = routes.map(([, route]) => route.method).join(", ");
    bound.all((_request, response) => {
      response.set("Allow", allowed);
      throw new Refused("method-not-allowed", `this route takes ${allowed}`);
    });
  }
  return router;
}

function serve(admit: Admit, route: Route, handle: Handle): RequestHandler {
  return async (request, response) => {
    response.set("Cache-Control", "no-store");
    const params = route.params && check(route.params, request.params);
    const session = admit(request, route, params?.member as number | undefined);
    const query = route.query && check(route.query, request.query);
    const body = await bodyOf(route, request);
    const answer = await handle({ params, query, body, session, request, response });
    if (answer !== undefined) response.json(answer);
  };
}

async function bodyOf({ body, large }: Route, request: Request): Promise<unknown> {
  const maxBytes = large ? MAX_LARGE_JSON_BYTES : MAX_JSON_BYTES;
  if (body !== "file") return body && check(body, await readJson(request, maxBytes));
  if (request.is(["multipart", "urlencoded"])) {
    throw new Refused("wrong-media-type", "send the file itself, as application/octet-stream");
  }
  return readBytes(request, MAX_FILE_BYTES);
}

export function check<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const { path, message } = result.error.issues[0]!;
  throw new Refused("bad-request", [path.join("."), message].filter(Boolean).join(": "));
}
