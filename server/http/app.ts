import express from "express";
import type { Express, RequestHandler, Router } from "express";
import { join } from "node:path";
import type { Logger } from "pino";
import { PACKAGE_ROOT } from "../package-root.ts";
import type { Context, Handlers } from "./context.ts";
import { answerFailures, Refused } from "./failures.ts";
import { limitAll, ownHostsOnly, ownPagesOnly, securityHeaders } from "./guards.ts";
import type { Limits, Site } from "./guards.ts";
import { accountHandlers } from "./handlers/account.ts";
import { applicationHandlers } from "./handlers/applications.ts";
import { billHandlers } from "./handlers/bills.ts";
import { controlHandlers } from "./handlers/control.ts";
import { dayHandlers } from "./handlers/days.ts";
import { decisionHandlers } from "./handlers/decisions.ts";
import { demoHandlers } from "./handlers/demo.ts";
import { forecastHandlers } from "./handlers/forecast.ts";
import { departureHandlers } from "./handlers/departures.ts";
import { invitationHandlers } from "./handlers/invitations.ts";
import { invoiceHandlers } from "./handlers/invoices.ts";
import { marketHandlers } from "./handlers/market.ts";
import { memberHandlers } from "./handlers/members.ts";
import { meterFileHandlers } from "./handlers/meter-files.ts";
import { operatorKeyHandlers } from "./handlers/operator-key.ts";
import { overviewHandlers } from "./handlers/overview.ts";
import { reportHandlers } from "./handlers/reports.ts";
import { serviceHandlers } from "./handlers/service.ts";
import { statementHandlers } from "./handlers/statements.ts";
import { tariffChangeHandlers } from "./handlers/tariff-changes.ts";
import { tariffHandlers } from "./handlers/tariffs.ts";
import { apiRouter } from "./router.ts";
import { membersGateway, rpcGateway } from "./rpc-gateway.ts";

export interface AppOptions extends Site {
  log: Logger;
  limits: Limits;
  /** Where the built web app is, if not in the package. */
  webFolder?: string | undefined;
}

const BUILT_APP = join(PACKAGE_ROOT, "dist", "web");

const NOT_BUILT = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Commonwatt</title>
<h1>The web app is not built</h1>
<p>The service is running. To build the app, run <code>npm run build</code> in the checkout, then reload this page.</p>
<p>Meanwhile, there are the service's <a href="/api/health">health</a> and its <a href="/api/openapi.json">API</a>.</p>
</html>
`;

export function createApp(context: Context, options: AppOptions): Express {
  const handlers: Handlers = {
    ...serviceHandlers(context),
    ...memberHandlers(context),
    ...applicationHandlers(context),
    ...invitationHandlers(context),
    ...marketHandlers(context),
    ...dayHandlers(context),
    ...billHandlers(context),
    ...accountHandlers(context),
    ...forecastHandlers(context),
    ...controlHandlers(context),
    ...statementHandlers(context),
    ...invoiceHandlers(context),
    ...departureHandlers(context),
    ...operatorKeyHandlers(context),
    ...overviewHandlers(context),
    ...decisionHandlers(context),
    ...tariffHandlers(context),
    ...tariffChangeHandlers(context),
    ...meterFileHandlers(context),
    ...reportHandlers(context),
    ...demoHandlers(context),
  };
  const api = express.Router().use(apiRouter(context, handlers, options.limits));
  // Another network's endpoint is the operator's to pay for, so only members get a share of it.
  if (context.oracle.network.advanceTo) {
    const gateway = rpcGateway(context);
    api.route("/rpc").post(gateway).options(gateway);
  } else {
    api.post("/rpc/members", membersGateway(context));
  }
  return appWith(api, options, context.metrics.observe);
}

/** These routes and the web app, behind every guard. */
export function appWith(api: Router, options: AppOptions, observe?: RequestHandler): Express {
  const app = express();
  app.set("etag", false).set("json escape", true);
  // Only a proxy on this machine is believed about whom a request comes from.
  app.set("trust proxy", options.origin ? "loopback" : false);
  if (observe) app.use(observe);
  app.use(securityHeaders(), limitAll(options.limits));
  app.use(ownHostsOnly(options), ownPagesOnly(options), api);
  app.use(webApp(options.webFolder));
  app.use(() => {
    throw new Refused("not-found", "there is no such route. /api/openapi.json lists them");
  });
  return app.use(answerFailures(options.log));
}

/** Vite puts a hash of each asset's content in its name, so a browser may keep those for good. */
function webApp(folder = BUILT_APP): Router {
  return express
    .Router()
    .use("/assets", express.static(join(folder, "assets"), { immutable: true, maxAge: "1y" }))
    .use(express.static(folder))
    .get("/", (_request, response) => void response.type("html").send(NOT_BUILT));
}
