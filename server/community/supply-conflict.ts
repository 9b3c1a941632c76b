import type { Community } from "../core/community.ts";
import { NO_MARKET } from "../mechanisms/markets/markets.ts";
import { KEYS } from "../mechanisms/own-supply/keys.ts";
import { FIXED_PRICE, OWN_RULES } from "../mechanisms/own-supply/rules.ts";

/** A choice that does not go with a community's kind of supply, or with what its file gives. */
export interface Conflict {
  key: "sharing" | "market" | "allocation" | "control";
  cause: string;
}

/** The choices may be the file's own, or those of a command's flags. */
export function supplyConflict({
  ownSupply,
  sharing,
  market,
  control,
  members,
  reports,
}: Community): Conflict | undefined {
  if (!ownSupply) {
    const cause = `${FIXED_PRICE} prices the energy that a grid operator allocates, so it needs \`supply: own\``;
    return sharing === FIXED_PRICE ? { key: "sharing", cause } : undefined;
  }
  const { allocation, pricesOn } = ownSupply;
  if (market !== NO_MARKET) {
    const cause = `there is no market under \`supply: own\`: the key decides who receives what, so a trade in the ${market} market could not be delivered`;
    return { key: "market", cause };
  }
  if (control === "coordinated") {
    const cause =
      "coordinated control pays batteries out of one supplier's bill for everyone, and under `supply: own` there is no such bill";
    return { key: "control", cause };
  }
  if (!OWN_RULES.has(sharing)) {
    const cause = `${sharing} needs one supplier for everyone. Under \`supply: own\`, choose from ${[...OWN_RULES.keys()].join(", ")}`;
    return { key: "sharing", cause };
  }
  if (sharing === FIXED_PRICE && !pricesOn) {
    return {
      key: "sharing",
      cause: `${FIXED_PRICE} needs the community's prices, such as \`price: { buy: 0.12, sell: 0.10 }\``,
    };
  }
  if (allocation === "reported" && !reports?.files.length) {
    return {
      key: "allocation",
      cause: "the reported allocation needs the grid operator's `reports`",
    };
  }
  if (KEYS[allocation].usesShares && !members.some(({ share }) => share)) {
    return {
      key: "allocation",
      cause: `the ${allocation} key needs members with a \`share\`, such as 0.25`,
    };
  }
  return undefined;
}
