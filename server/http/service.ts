import { once } from "node:events";
import type { Server } from "node:http";
import type { Logger } from "pino";
import { requireWallets } from "../members/check-keys.ts";
import { openLiveOracle } from "../service/live-oracle.ts";
import type { LiveOptions, LiveOracle } from "../service/live-oracle.ts";
import { Links } from "../state/links.ts";
import { createApp } from "./app.ts";
import type { AppOptions } from "./app.ts";
import type { Context } from "./context.ts";
import { connectDevices, quorumInReach } from "./devices.ts";
import { notReady, openDoor } from "./door.ts";
import type { Door } from "./door.ts";
import { DEFAULT_LIMITS } from "./guards.ts";
import type { Limits } from "./guards.ts";
import { createMetrics } from "./metrics.ts";
import { OperatorSessions } from "./operator-sessions.ts";
import { Sessions } from "./sessions.ts";
import { Updates } from "./updates.ts";

export interface ServiceOptions extends LiveOptions, Omit<AppOptions, "limits"> {
  log: Logger;
  port?: number | undefined;
  /** In place of `port`, where a set-up has been answering. */
  door?: Door | undefined;
  limits?: Partial<Limits>;
  /** Runs once a demo has caught up, before its visitors can change anything. */
  beforeServing?(live: LiveOracle): Promise<void>;
}

export interface Service {
  url: string;
  live: LiveOracle;
  /** Answers the requests under way, lets the oracle finish its step, and frees the state folder. */
  close(): Promise<void>;
}

/** A community that has less than this to catch up on does so before it is ready. */
const CATCH_UP_MS = 1500;
/** How long requests under way get at shutdown. */
const GRACE_MS = 5000;

/** Resolves once the service is ready. It takes its port first, and answers 503 until then. */
export async function startService(options: ServiceOptions): Promise<Service> {
  const door = options.door ?? (await openDoor(options.host, options.port));
  const { server, url } = door;
  let live: LiveOracle | undefined;
  let context: Context | undefined;
  const close = async (): Promise<void> => {
    door.answer = notReady;
    context?.updates.close();
    const stopped = live?.scheduler.stop();
    // The step under way may still need its devices.
    await within(GRACE_MS, stopped);
    context?.hub.close();
    await live?.relay.drain();
    await within(GRACE_MS, once(server.close(), "close"));
    server.closeAllConnections();
    await live?.close();
  };

  try {
    live = await openLiveOracle(options);
    requireWallets(live.oracle);
    context = await contextOf(live, server, options);
    const { scheduler } = live;
    const signers = options.demo ? Promise.resolve() : quorumInReach(context);
    const caughtUp = signers.then(() => scheduler.pass());
    await (options.demo ? caughtUp : within(CATCH_UP_MS, caughtUp));
    if (options.demo) await options.beforeServing?.(live);
    door.answer = createApp(context, {
      ...options,
      limits: { ...DEFAULT_LIMITS, ...options.limits },
    });
  } catch (error) {
    await close();
    throw error;
  }
  let closing: Promise<void> | undefined;
  return { url, live, close: () => (closing ??= close()) };
}

async function contextOf(
  live: LiveOracle,
  server: Server,
  options: ServiceOptions,
): Promise<Context> {
  const token = await live.client.read.token();
  const updates = new Updates(live);
  const links = new Links(options.state);
  return {
    ...live,
    demo: options.demo,
    token: { ...token, symbol: token.symbol ?? options.community.currency },
    site: options,
    sessions: new Sessions(live.client, options),
    links,
    operatorSessions: new OperatorSessions(links, options),
    updates,
    metrics: createMetrics(live, updates, options.log),
    hub: connectDevices(live, server, updates),
  };
}

/** Waits for the work, or for that long, whichever ends first. */
async function within(ms: number, work: Promise<unknown> | undefined): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([work, new Promise((resolve) => (timer = setTimeout(resolve, ms)))]);
  clearTimeout(timer);
}
