// A port that is taken once, and answered in turn by the set-up, a notice and the service.
import { createServer } from "node:http";
import type { RequestListener, Server, ServerOptions } from "node:http";
import { isDeviceUpgrade } from "../service/devices/hub.ts";
import { failureOf, Refused } from "./failures.ts";
import { listen } from "./listen.ts";

export interface Door {
  server: Server;
  url: string;
  answer: RequestListener;
}

export const notReady: RequestListener = (_request, response) => {
  const { status, error } = failureOf(
    new Refused("unavailable", "the service is starting or stopping"),
  );
  response.writeHead(status, {
    "Content-Type": "application/json",
    "Retry-After": "2",
    Connection: "close",
  });
  response.end(JSON.stringify({ error }));
};

export async function openDoor(host: string, port: number | undefined): Promise<Door> {
  const settings = { shouldUpgradeCallback: isDeviceUpgrade } as ServerOptions;
  const server = createServer(settings, (request, response) => door.answer(request, response));
  const door: Door = { server, url: "", answer: notReady };
  door.url = await listen(server, host, port);
  return door;
}
