import { once } from "node:events";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { CommonwattError, InputError, messageOf } from "../core/errors.ts";
import { inUrl, isWildcard } from "./guards.ts";

export const DEFAULT_PORT = 8080;

/** The ports after the default that are tried, before any free one will do. */
const SPARE_PORTS = 9;

/** Binds the server, and gives its URL. With no port asked for, it takes the first that is free. */
export async function listen(server: Server, host: string, asked?: number): Promise<string> {
  const spares = Array.from({ length: 1 + SPARE_PORTS }, (_, index) => DEFAULT_PORT + index);
  for (const port of asked === undefined ? [...spares, 0] : [asked]) {
    try {
      await once(server.listen(port, host), "listening");
      const bound = (server.address() as AddressInfo).port;
      return `http://${isWildcard(host) ? "127.0.0.1" : inUrl(host)}:${bound}`;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "EADDRINUSE") continue;
      throw new InputError(`cannot listen on ${inUrl(host)}:${port}: ${messageOf(error)}`);
    }
  }
  throw new CommonwattError(`port ${asked} is in use. Choose another with --port`);
}
