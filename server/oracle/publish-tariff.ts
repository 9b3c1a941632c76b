import type { Rules } from "../client/rules.ts";
import { tariffStruct } from "../client/contracts/tariff-call.ts";
import type { Day } from "../core/calendar.ts";
import type { Community } from "../core/community.ts";
import { InputError } from "../core/errors.ts";
import { formatMoney } from "../core/units.ts";
import { SHARING_RULES } from "../mechanisms/sharing/rules.ts";
import { spend } from "./oracle.ts";
import type { Oracle } from "./oracle.ts";

export function rulesOf({ sharing, market, marketSettings }: Community): Rules {
  return { sharing, market, settings: marketSettings[market] ?? {} };
}

/** Refuses a sharing rule that the contracts would not let settle. */
export function requireSettling(community: Community): void {
  if (!SHARING_RULES.get(community.sharing)!.settles) {
    throw new InputError(
      `${community.sharing} can bill a member more than the plain tariff, so it is only for \`bills\` and \`compare\``,
    );
  }
}

export function requireFeesWithinCap({ community, client }: Oracle, day: Day): void {
  const { sharingFeeMicros, tradeFeeMicros } = community.tariffOn(day);
  const { maxFeeMicros } = client.deployment;
  if (Math.max(sharingFeeMicros, tradeFeeMicros) <= maxFeeMicros) return;
  throw new InputError(
    `a fee may not exceed ${formatMoney(BigInt(maxFeeMicros))} per kWh, the cap fixed at deployment`,
    { file: community.file },
  );
}

/** Publishes a day's tariff from the community file, unless the day has one. */
export async function publishTariff(oracle: Oracle, day: Day): Promise<void> {
  const { client, community } = oracle;
  if ((await client.sync()).days.has(day)) return;
  const tariff = tariffStruct(community.tariffOn(day), rulesOf(community));
  await spend(
    oracle,
    "setup",
    client.contracts.registry.publishTariff.populateTransaction(tariff),
    oracle.operator,
  );
}
