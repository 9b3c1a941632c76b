// How `run` works with members' own devices.
import type { Command } from "commander";
import { InputError } from "../core/errors.ts";
import type { Oracle } from "../oracle/oracle.ts";
import type { Listener } from "../service/devices/listen.ts";
import { wholeNumberArgument } from "./arguments.ts";
import { printNotice, printWarnings } from "./output.ts";

export interface DeviceFlags {
  listen?: number;
  host?: string;
  wait?: number;
  deviceTimeout?: number;
}

const DEFAULT_WAIT_SECONDS = 60;

export function addDeviceOptions(command: Command): Command {
  return command
    .option(
      "--listen <port>",
      "let members' own orchestrators dial in on this port",
      wholeNumberArgument(0, 65_535),
    )
    .option("--host <address>", "with --listen: the interface (default: 127.0.0.1)")
    .option(
      "--wait <seconds>",
      `with --listen: how long to wait for the devices that members have named (default: ${DEFAULT_WAIT_SECONDS})`,
      wholeNumberArgument(0, 86_400),
    )
    .option(
      "--device-timeout <seconds>",
      "with --listen: how long a device may take to answer (default: 60)",
      wholeNumberArgument(1, 3600),
    )
    .hook("preAction", () => {
      const { listen, host, wait, deviceTimeout } = command.opts<DeviceFlags>();
      if (listen !== undefined || (host ?? wait ?? deviceTimeout) === undefined) return;
      throw new InputError("--host, --wait and --device-timeout need --listen");
    });
}

/** Listens if the flags ask for it, and waits for the members' devices. The caller closes it. */
export async function gatherDevices(
  oracle: Oracle,
  { listen: port, host, wait = DEFAULT_WAIT_SECONDS, deviceTimeout }: DeviceFlags,
): Promise<Listener | undefined> {
  if (port === undefined) return undefined;
  const { listenForDevices } = await import("../service/devices/listen.ts");
  const timeoutMs = deviceTimeout && deviceTimeout * 1000;
  const listener = await listenForDevices(oracle, { port, host, timeoutMs });
  const { length } = listener.awaited();
  printNotice(
    `Listening at ${listener.url}, and waiting up to ${wait} s for ${length} device${length === 1 ? "" : "s"}.`,
  );
  await listener.waitForDevices(wait * 1000);
  printWarnings(
    listener
      .awaited()
      .map(
        ({ id, member, key }) => `${id ?? `member ${member}`}'s device ${key} has not connected`,
      ),
  );
  return listener;
}
