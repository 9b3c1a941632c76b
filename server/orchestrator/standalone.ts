// An orchestrator as a process of its own.
import type { History } from "../client/history.ts";
import type { MemberRecord } from "../client/records.ts";
import { CommunityClient } from "../client/client.ts";
import { refusePublicKeys } from "../network/keys/keyring.ts";
import { connectNetwork } from "../network/network.ts";
import type { Network } from "../network/network.ts";
import { formatInstant } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import { CommonwattError, InputError, messageOf } from "../core/errors.ts";
import type { AuctionEngine } from "../mechanisms/markets/auction/engine.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { HistoryFile } from "../state/history-file.ts";
import { createChecker } from "./checker.ts";
import { openControlRecords } from "./control/records.ts";
import type { DeviceFiles } from "./device-files.ts";
import type { DeviceFolder } from "./device-folder.ts";
import { Device } from "./device.ts";
import { Refusal } from "./orchestrator.ts";
import { rolesOf } from "./roles.ts";
import { announceReadings } from "./wire/announce-readings.ts";
import type { DeviceChannel } from "./wire/answer-calls.ts";
import { stayConnected } from "./wire/dial.ts";
import type { DialOptions } from "./wire/dial.ts";
import type { Endpoints } from "./wire/endpoints.ts";
import type { Whereabouts } from "./wire/protocol.ts";

interface StandaloneOptions extends Pick<DialOptions, "signal" | "heartbeatMs"> {
  files: DeviceFiles;
  folder: DeviceFolder;
  engine: AuctionEngine;
  endpoints: Endpoints;
  /** The community's address. Without it, the first in which a member has named the key is taken. */
  address?: string | undefined;
  /** How often it looks for readings that the chain lacks. */
  reviewMs?: number;
  report(line: string): void;
}

interface Chain {
  network: Network;
  client: CommunityClient;
}

/** Works for the member until the signal, through any loss of the oracle or the chain. */
export async function runStandalone(options: StandaloneOptions): Promise<void> {
  const { files, folder, engine, endpoints, address, report } = options;
  const { key, log } = folder;
  if (address && folder.pin && !isSameAddress(address, folder.pin.address)) {
    throw new InputError(
      `this device works for the community at ${folder.pin.address}. For another, choose a new folder with --state`,
    );
  }
  const records = openControlRecords(folder.path);
  files.useRecords((day) => records.days.read(day)?.record);
  const { mqtt: settings, calendar } = files;
  const home =
    settings &&
    (await (
      await import("./mqtt/mqtt-home.ts")
    ).MqttHome.open({
      ...{ settings, calendar, records, report },
      member: files.member,
      address: key.address,
    }));
  // The battery does not wait for a call that is under way.
  options.signal.addEventListener("abort", () => void home?.close());
  const cache = new HistoryFile(folder.path, { warn: report });
  let chain: Chain | undefined;
  // A device outlasts connections, and with it a negotiation that is under way.
  const devices = new Map<MemberNumber, Device>();

  let toldOf: number | undefined;
  const tellOfNewWallet = ({ recovery }: MemberRecord): void => {
    if (!recovery || recovery.dueAt === toldOf) return;
    toldOf = recovery.dueAt;
    report(
      `Your wallet is to be replaced by ${recovery.wallet} at ${formatInstant(recovery.dueAt)}. If you did not ask for that, refuse it in the app, or with \`commonwatt decide keep-wallet\`.`,
    );
  };

  const takeUp: DialOptions["takeUp"] = async (community) => {
    refuseAnother(community, folder.pin ?? { address });
    if (!chain || !isSamePlace(chain.client.deployment, community)) {
      chain = await openChain(endpoints, community, cache);
      devices.clear();
    }
    const { network, client } = chain;
    refusePublicKeys([key], network);
    const prepare = async (): Promise<void> => {
      // A day that has just ended must have its last slot before it is signed.
      home?.steering.closeSlot();
      await files.refresh();
      refuseOtherSlots(files, client);
    };
    await prepare();
    const record = memberOf(await client.sync(), options);
    const { number: member, wallet } = record;
    if (!devices.has(member)) {
      const parts = { member, key, household: files, client, now: network.now, engine, log };
      devices.set(member, new Device({ ...parts, checker: createChecker(client) }));
    }
    const device = devices.get(member)!;
    const daysToCorrect = async (): Promise<Map<Day, string>> => {
      await prepare();
      tellOfNewWallet((await client.sync()).member(member));
      const isMeter = rolesOf(key.address, client.history.member(member)).includes("meter");
      return isMeter ? device.daysToCorrect() : new Map();
    };
    const welcomed = (channel: DeviceChannel): void => {
      const { chainId, address } = client.deployment;
      if (folder.pin?.member !== member) folder.keepPin({ chainId, address, member });
      report(
        `Connected as ${rolesOf(key.address, record).join(" and ")} of member ${member} (wallet ${wallet}) in the community at ${address} on chain ${chainId}.`,
      );
      void announceReadings(channel, daysToCorrect, options.reviewMs);
    };
    return { member, orchestrator: device, home: home?.steering, prepare, welcomed, report };
  };

  const onTrouble = (reason: string): void =>
    report(`Not connected, and will try again: ${reason}`);
  try {
    await stayConnected({
      ...options,
      url: endpoints.hub,
      key,
      takeUp,
      onTrouble,
      offersControl: home !== undefined,
    });
  } finally {
    await home?.close();
    chain?.client.checkpoint();
    cache.close();
  }
}

function isSameAddress(one: string, other: string): boolean {
  return one.toLowerCase() === other.toLowerCase();
}

function isSamePlace(one: Whereabouts, other: Whereabouts): boolean {
  return one.chainId === other.chainId && isSameAddress(one.address, other.address);
}

function refuseAnother(offered: Whereabouts, known: Partial<Whereabouts>): void {
  const { chainId = offered.chainId, address = offered.address } = known;
  if (isSamePlace(offered, { chainId, address })) return;
  throw new CommonwattError(
    `this oracle serves ${offered.address} on chain ${offered.chainId}, and the device works only for ${address} on chain ${chainId}`,
  );
}

async function openChain(
  { rpc, rpcIsOracles }: Endpoints,
  community: Whereabouts,
  cache: HistoryFile,
): Promise<Chain> {
  const network = await connectNetwork(rpc).catch((error: unknown) => {
    const advice = rpcIsOracles ? ". Pass an endpoint of the community's chain with --rpc" : "";
    throw new CommonwattError(`cannot read the chain: ${messageOf(error)}${advice}`);
  });
  if (network.chainId !== community.chainId) {
    throw new CommonwattError(
      `the oracle is on chain ${community.chainId}, and --rpc leads to chain ${network.chainId}`,
    );
  }
  return { network, client: await CommunityClient.open(network.rpc, community.address, cache) };
}

function refuseOtherSlots(
  { calendar }: DeviceFiles,
  { deployment: { profile } }: CommunityClient,
): void {
  if (calendar.timezone === profile.timezone && calendar.slotMinutes === profile.slotMinutes) {
    return;
  }
  throw new Refusal(
    `the device file must say timezone: ${profile.timezone} and slotMinutes: ${profile.slotMinutes}, as the community does`,
  );
}

/** Any member can name any key. A second member who names this device must not get its readings. */
function memberOf(history: History, { files, folder }: StandaloneOptions): MemberRecord {
  const { key, pin } = folder;
  const wallet = files.member.address;
  const isOwn = (record: MemberRecord): boolean =>
    wallet
      ? record === history.memberWith(wallet)
      : record.number === (pin?.member ?? record.number);
  const naming = [...history.members.values()].filter(
    (record) => isOwn(record) && rolesOf(key.address, record).length > 0,
  );
  if (naming.length === 1) return naming[0]!;
  const whose = wallet ? `the wallet ${wallet}` : pin ? `member ${pin.member}` : "any member";
  throw new CommonwattError(
    naming.length === 0
      ? `${key.address} is not named by ${whose}. Name it in the app as your orchestrator and meter key`
      : "several members have named this key. Add your wallet to the device file as `address`",
  );
}
