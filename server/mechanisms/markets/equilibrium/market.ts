import type { Market } from "../market.ts";
import { clear } from "./clear.ts";
import { runPriceRounds } from "./price-rounds.ts";
import { planSchema } from "./messages.ts";
import type { Plan } from "./messages.ts";
import { join } from "./negotiator.ts";
import { preferencesSchema, settingsSchema } from "./settings.ts";
import type { Preferences, Settings } from "./settings.ts";

/** Trade at prices from which no member would want to deviate, found without their preferences. */
export const equilibrium: Market<Settings, Preferences, Plan> = {
  settings: settingsSchema,
  preferences: preferencesSchema,
  sellersSign: false,
  ordering: { plan: planSchema, join, runPriceRounds },
  clear,
};
