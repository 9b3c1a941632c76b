import { EventEmitter } from "node:events";
import { keyOf } from "../client/keys.ts";
import { keepTerms } from "../members/keep-terms.ts";
import { wallClock } from "../network/network.ts";
import { endOf } from "../core/calendar.ts";
import type { Day, Instant } from "../core/calendar.ts";
import type { Community } from "../core/community.ts";
import { InputError } from "../core/errors.ts";
import { applyServiceRecords } from "../members/apply-service-records.ts";
import type { UploadCache } from "../members/apply-service-records.ts";
import { openOracle } from "../oracle/open-oracle.ts";
import type { OracleOptions } from "../oracle/open-oracle.ts";
import type { Oracle } from "../oracle/oracle.ts";
import { requireSettling } from "../oracle/publish-tariff.ts";
import { ReadingsCache } from "../state/readings-cache.ts";
import { followingClock, StandingClock } from "./clock.ts";
import type { Clock } from "./clock.ts";
import { LiveControl } from "./control/live-control.ts";
import { SimulatedHomes } from "./control/simulated-homes.ts";
import { withGeneratedReadings } from "./demo-readings.ts";
import { claimFolder, morningFrom } from "./demo.ts";
import { OrderRelay } from "./order-relay.ts";
import { LiveCommunity } from "./live-community.ts";
import { Scheduler } from "./scheduler.ts";
import { Failures } from "./failures.ts";
import type { Log } from "./failures.ts";
import { takingTurns, YieldingClient } from "./yielding.ts";

export interface LiveOptions extends Omit<OracleOptions, "clock" | "Client" | "warn"> {
  demo: boolean;
  log: Log;
  /** What `community` was read through. */
  readings?: ReadingsCache;
  /** In place of the machine's clock, on the embedded chain. */
  wall?: () => Instant;
  /** How often to look for what has fallen due. */
  intervalMs?: number;
  /** How long a device may take over each call of a live step. */
  controlPatienceMs?: number;
}

/** An oracle that keeps to a clock, relays wallets' orders, and takes in members and readings. */
export interface LiveOracle {
  oracle: Oracle;
  client: YieldingClient;
  clock: Clock;
  liveCommunity: LiveCommunity;
  scheduler: Scheduler;
  relay: OrderRelay;
  control: LiveControl;
  failures: Failures;
  /** Tells of changes that are not on the chain. */
  changes: EventEmitter<{ readings: []; failures: [] }>;
  /** Says whether a member's own device is connected. Until it is replaced, none is. */
  hasDevices(): boolean;
  /** The chain's time, without asking the chain. */
  now(): Instant;
  today(): Day;
  close(): Promise<void>;
}

const INTERVAL_MS = 2000;

/** Nothing falls due until the first `scheduler.pass()`. */
export async function openLiveOracle(options: LiveOptions): Promise<LiveOracle> {
  const { community: written, state, demo, log, wall = wallClock } = options;
  const clock = demo ? new StandingClock() : followingClock(wall, options.rpc === undefined);
  const lastMetered = demo ? lastDayOf(written) : Infinity;
  const changes: LiveOracle["changes"] = new EventEmitter();
  const failures = new Failures(log, () => changes.emit("failures"));
  const cache: UploadCache = new Map();
  const readings = options.readings ?? new ReadingsCache(state);

  requireSettling(written);
  claimFolder(state, demo);
  const oracle = await openOracle({
    ...options,
    community: await applyServiceRecords(written, state, readings, undefined, cache),
    clock: () => clock.reading(),
    Client: YieldingClient,
    warn: (message) => failures.warn(message),
  });
  const simulated = demo ? new SimulatedHomes(oracle.state.paths.folder) : undefined;
  const finish = (community: Community): Community =>
    simulated?.adopt(withGeneratedReadings(community, lastMetered)) ?? community;
  const client = oracle.client as YieldingClient;
  const { calendar } = written;
  const now = (): Instant => Math.max(client.head!.timestamp, clock.reading());
  const today = (): Day => calendar.dayOf(now());
  if (clock instanceof StandingClock) {
    clock.time = morningFrom(calendar, Math.max(now(), endOf(calendar.span(lastMetered))));
  }
  oracle.orchestrators = takingTurns(oracle.orchestrators);

  const scheduler: Scheduler = new Scheduler({
    oracle,
    clock,
    failures,
    log,
    hasDevices: () => live.hasDevices(),
    intervalMs: options.intervalMs ?? INTERVAL_MS,
    chores: {
      "read the community file": () => liveCommunity.reload(),
      "note new members": () => liveCommunity.noteAdmissions(today()),
      "keep members' capacities and meter keys": keepingTerms(oracle, () =>
        scheduler.reconsider(client.history.days.keys()),
      ),
      ...(demo && { "play the simulated homes": () => control.simulateUntil(clock.goal()) }),
    },
  });
  const onChange = (days: Iterable<Day>): void => {
    scheduler.reconsider(days);
    changes.emit("readings");
  };
  const liveCommunity = await LiveCommunity.open({
    oracle,
    written,
    readings,
    cache,
    finish,
    onChange,
  }).catch((error: unknown) => oracle.close().then(() => Promise.reject(error as Error)));
  const relay = new OrderRelay(oracle, client);
  const control = new LiveControl({
    ...{ oracle, failures, simulated },
    // Homes live by the wall, even while the chain catches up.
    now: () => clock.goal(),
    intervalMs: options.intervalMs ?? INTERVAL_MS,
    patienceMs: options.controlPatienceMs,
  });
  const live: LiveOracle = {
    control,
    ...{ oracle, client, clock, liveCommunity, scheduler, relay, failures, changes, now, today },
    hasDevices: () => false,
    async close() {
      await Promise.all([scheduler.stop(), relay.drain(), control.close()]);
      await oracle.close();
    },
  };
  return live;
}

function lastDayOf({ period, file }: Community): Day {
  if (period) return period.last;
  throw new InputError("a demo needs at least a day of readings to start from", { file });
}

/** Readings that were held back, or whose meter key lacked consent, may be billable after a change. */
function keepingTerms(oracle: Oracle, onChange: () => void): () => Promise<void> {
  let known: string | undefined;
  return async () => {
    await keepTerms(oracle);
    const members = [...oracle.client.history.members.values()];
    const terms = members.map((each) => [each.capacityWatts, keyOf(each, "meterKey")]).join();
    // A newcomer only adds to the end.
    if (known !== undefined && !terms.startsWith(known)) onChange();
    known = terms;
  };
}
