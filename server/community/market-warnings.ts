import type { Community } from "../core/community.ts";
import { MARKETS } from "../mechanisms/markets/markets.ts";

/** What the community's market misses in its file. */
export function marketWarnings({
  file,
  market: name,
  marketSettings,
  members,
}: Community): string[] {
  const market = MARKETS.get(name);
  if (!market?.warnings) return [];
  const settings = market.settings.parse(marketSettings[name] ?? {});
  const traders = members.map(({ location, preferences }) => {
    return { location, preferences: market.preferences.parse(preferences[name] ?? {}) };
  });
  return market.warnings(settings, traders).map((warning) => `${file}: ${warning}`);
}
