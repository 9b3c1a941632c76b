import type { Request, Response } from "express";
import type { Token } from "../client/reads.ts";
import type { Hub } from "../service/devices/hub.ts";
import type { LiveOracle } from "../service/live-oracle.ts";
import type { Links } from "../state/links.ts";
import type { Answer, Parsed } from "./api/route.ts";
import type { RouteName, Routes } from "./api/routes.ts";
import type { Session } from "./api/service.ts";
import type { Site } from "./guards.ts";
import type { Metrics } from "./metrics.ts";
import type { OperatorSessions } from "./operator-sessions.ts";
import type { Sessions } from "./sessions.ts";
import type { Updates } from "./updates.ts";

/** What every handler works with. */
export interface Context extends LiveOracle {
  demo: boolean;
  token: Token & { symbol: string };
  site: Site;
  sessions: Sessions;
  links: Links;
  operatorSessions: OperatorSessions;
  updates: Updates;
  metrics: Metrics;
  hub: Hub;
}

/** A request that has passed its route's checks. */
export interface Call<Name extends RouteName> {
  params: Parsed<Routes[Name], "params">;
  query: Parsed<Routes[Name], "query">;
  body: Parsed<Routes[Name], "body">;
  session: Session;
  request: Request;
  response: Response;
}

/** A route with other media than JSON may send its answer itself, and give nothing. */
type Result<Name extends RouteName> =
  Answer<Routes[Name]> | (Routes[Name] extends { media: unknown } ? undefined : never);

export type Handlers<Names extends RouteName = RouteName> = {
  [Name in Names]: (call: Call<Name>) => Result<Name> | Promise<Result<Name>>;
};
