// A server for devices alone, for a run that has no service around it.
import express from "express";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { answerPublicly } from "../../network/embedded/public-rpc.ts";
import { sleep } from "../../network/rpc.ts";
import { CommonwattError, messageOf } from "../../core/errors.ts";
import type { Oracle } from "../../oracle/oracle.ts";
import { mountHub } from "./hub.ts";
import type { DeviceHealth, HubOptions } from "./hub.ts";

interface ListenOptions extends HubOptions {
  port: number;
  host?: string | undefined;
}

export interface Listener {
  url: string;
  health(): DeviceHealth[];
  /** The devices that members have named and that are not connected. */
  awaited(): DeviceHealth[];
  /** Returns as soon as none is awaited, or when the time is up. */
  waitForDevices(ms: number): Promise<void>;
  close(): Promise<void>;
}

const POLL_MS = 50;

export async function listenForDevices(oracle: Oracle, options: ListenOptions): Promise<Listener> {
  const { port, host = "127.0.0.1" } = options;
  const app = express().disable("x-powered-by");
  // Any other chain has endpoints of its own.
  if (oracle.network.advanceTo) {
    const readJson = express.json();
    app.post("/rpc", (request, response) => {
      // A body that cannot be read stays undefined, and is answered as no request.
      readJson(request, response, () => {
        void answerPublicly(oracle.network.rpc, request.body).then((reply) => response.json(reply));
      });
    });
  }
  const server = createServer(app);
  await once(server.listen(port, host), "listening").catch((error: unknown) => {
    throw new CommonwattError(`cannot listen for devices: ${messageOf(error)}`);
  });
  const hub = mountHub(server, oracle, options);

  const awaited = (): DeviceHealth[] =>
    hub.health().filter(({ member, status }) => {
      return status === "offline" && oracle.client.history.member(member).status !== "removed";
    });
  return {
    url: `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    health: () => hub.health(),
    awaited,
    async waitForDevices(ms) {
      const deadline = performance.now() + ms;
      while (awaited().length > 0 && performance.now() < deadline) await sleep(POLL_MS);
    },
    async close() {
      hub.close();
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}
