import { capacityWhFor } from "../core/capacity.ts";
import type { Community, Member } from "../core/community.ts";
import { highestPriceOf } from "../core/highest-price.ts";
import { softwareEngine } from "../mechanisms/markets/auction/engine.ts";
import type { AuctionEngine } from "../mechanisms/markets/auction/engine.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { membersByNumber } from "../members/host.ts";
import type { Host } from "../members/host.ts";
import { createChecker } from "../orchestrator/checker.ts";
import { Device } from "../orchestrator/device.ts";
import { householdOf } from "../orchestrator/household.ts";
import type { Directory } from "./oracle.ts";

interface HostingOptions {
  /** In a simulation where batteries follow the market: the community as metered. */
  beforeBatteries: Community | undefined;
  engine: AuctionEngine | undefined;
  hasFinalReadings: boolean | undefined;
}

/** What holds for one community file and one list of members on the chain. */
interface HostedMembers {
  community: Community;
  admitted: number;
  members: Map<MemberNumber, Member>;
  devices: Map<string, Device>;
}

/**
 * Orchestrators inside this process, for the members whose keys are on the keyring. They follow the
 * same rules as a device of its own, but one party holds their keys, so their signatures show
 * integrity and not independence.
 */
export function hostedOrchestrators(
  host: Host,
  { beforeBatteries, engine = softwareEngine, hasFinalReadings }: HostingOptions,
): Directory {
  const { client, keyring, network } = host;
  const shared = {
    client,
    now: network.now,
    checker: createChecker(client),
    engine,
  };
  const logs = new Map<string, Map<string, string>>();
  let hosted: HostedMembers | undefined;

  return (number, keyAddress) => {
    const { community } = host;
    const admitted = client.history.members.size;
    if (hosted?.community !== community || hosted.admitted !== admitted) {
      hosted = { community, admitted, members: membersByNumber(host), devices: new Map() };
    }
    const member = hosted.members.get(number);
    if (!member) return undefined;
    const key = [keyring.orchestrator(member.id), keyring.metering].find(
      (each) => each?.address === keyAddress,
    );
    if (!key) return undefined;

    const name = `${number} ${keyAddress}`;
    if (!logs.has(name)) logs.set(name, new Map());
    if (!hosted.devices.has(name)) {
      const beforeBattery = beforeBatteries?.members.find(({ id }) => id === member.id);
      const household = householdOf({
        ...community,
        member,
        beforeBattery,
        agreed: host.agreed,
        isFinal: hasFinalReadings,
      });
      const device = new Device({
        ...shared,
        member: number,
        key,
        household,
        log: logs.get(name)!,
        fileBounds: {
          highestPriceMicros: (day) => highestPriceOf(community, day),
          capacityWh: (peakWh) => capacityWhFor(community, member, peakWh),
        },
      });
      const prepareOrder = hasFinalReadings ? household.forecast : undefined;
      hosted.devices.set(name, Object.assign(device, { isHosted: true, prepareOrder }));
    }
    return hosted.devices.get(name);
  };
}
