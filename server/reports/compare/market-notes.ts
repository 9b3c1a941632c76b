import type { Community } from "../../core/community.ts";

const SUMMARIES: Readonly<Record<string, string>> = {
  equilibrium: "Trade ahead at prices from which no member would want to deviate.",
  auction: "Each seller auctions their expected surplus to the highest bidders.",
  nearest: "Each buyer takes from a few sellers nearby.",
  "demand-response": "Trade at a fixed midway price while the grid is under strain.",
};

export function marketSummary(name: string): string {
  return SUMMARIES[name] ?? "Members trade ahead.";
}

/** What the community file lacks for a market: a `reason` if it cannot be tried, else `notes`. */
export function marketCaveats(
  { members, marketSettings }: Community,
  name: string,
): { reason?: string; notes: string[] } {
  const unlocated = members.filter(({ location }) => !location).length;
  if (name === "nearest" && unlocated === members.length) {
    return { reason: "No member has a location in the community file.", notes: [] };
  }
  if (name === "nearest" && unlocated > 0) {
    return {
      notes: [`${unlocated} of ${members.length} members have no location, and count as farthest.`],
    };
  }
  if (name === "demand-response" && Object.keys(marketSettings[name] ?? {}).length === 0) {
    return {
      notes: ["The community file sets no grid capacity or peak, so trading is always open."],
    };
  }
  return { notes: [] };
}
