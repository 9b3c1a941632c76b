// Members' own orchestrators, which dial in to the service.
import type { Server } from "node:http";
import { setTimeout } from "node:timers/promises";
import { missingSlots } from "../client/summary.ts";
import type { LiveOracle } from "../service/live-oracle.ts";
import { mountHub } from "../service/devices/hub.ts";
import type { Hub } from "../service/devices/hub.ts";
import type { Context } from "./context.ts";
import type { Updates } from "./updates.ts";

const PATIENCE_MS = 60_000;
const POLL_MS = 250;

/** A device that connects may have the readings or the signature that a day was waiting for. */
export function connectDevices(live: LiveOracle, server: Server, updates: Updates): Hub {
  const { oracle, client, scheduler } = live;
  const hub = mountHub(server, oracle, {
    onConnect(member) {
      const open = client.history.days
        .summaries()
        .filter((summary) => missingSlots(summary, member) > 0);
      scheduler.reconsider(open.map(({ day }) => day));
      updates.announce("health");
    },
    onReadings: (_member, days) => scheduler.reconsider(days),
    onDisconnect: () => updates.announce("health"),
  });
  live.hasDevices = () =>
    hub.health().some(({ status, roles }) => status === "connected" && roles.includes("meter"));
  live.control.homeOf = (member, key, timeoutMs) => hub.homeOf(member, key, timeoutMs);
  return hub;
}

/** Gives devices time to dial in after a start, since a book that is replayed without them is lost. */
export async function quorumInReach({ hub, client }: Context): Promise<void> {
  const signers = (): number =>
    hub
      .health()
      .filter(({ roles, status }) => roles.includes("orchestrator") && status !== "offline").length;
  const isAwaited = (): boolean => hub.health().some(({ status }) => status === "offline");
  for (let waited = 0; waited < PATIENCE_MS; waited += POLL_MS) {
    if (signers() >= client.history.quorum || !isAwaited()) return;
    await setTimeout(POLL_MS, undefined, { ref: false });
  }
}
