import { isOnThisMachine } from "../../network/network.ts";
import { InputError } from "../../core/errors.ts";
import { HUB_PATH } from "./protocol.ts";

export interface Endpoints {
  hub: URL;
  rpc: string;
  /**
   * Whether `rpc` is the oracle's own route, so the oracle controls what the device sees of the
   * chain.
   */
  rpcIsOracles: boolean;
}

/**
 * Where a device dials and where it reads the chain. Readings cross the first, and the device signs on
 * the word of the second, so each must be encrypted unless it stays on this machine.
 */
export function endpointsOf(oracle: string, rpc: string | undefined, insecure = false): Endpoints {
  const base = checked("--oracle", oracle.replace(/^ws/i, "http"), insecure);
  const root = base.pathname.replace(/\/+$/, "").replace(new RegExp(`${HUB_PATH}$`), "");
  const hub = new URL(`${base.origin.replace(/^http/, "ws")}${root}${HUB_PATH}`);
  if (rpc === undefined) return { hub, rpc: `${base.origin}${root}/rpc`, rpcIsOracles: true };
  return { hub, rpc, rpcIsOracles: checked("--rpc", rpc, insecure).origin === base.origin };
}

function checked(flag: string, text: string, insecure: boolean): URL {
  const url = URL.parse(text);
  if (url?.protocol !== "http:" && url?.protocol !== "https:") {
    throw new InputError(`${flag} needs a URL that starts with https:// or http://`);
  }
  if (url.protocol === "https:" || isOnThisMachine(url) || insecure) return url;
  throw new InputError(
    `${flag}: ${url.origin} is not encrypted. Use https://, or pass --insecure on a network that you trust`,
  );
}
