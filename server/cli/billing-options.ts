// What `bills` and `run` share: from the command line to the community and days to bill.
import { Option } from "commander";
import type { Command } from "commander";
import type { Day } from "../core/calendar.ts";
import type { Community } from "../core/community.ts";
import { simulateBatteries } from "../community/simulate-batteries.ts";
import { BATTERY_STRATEGIES } from "../mechanisms/batteries/strategies.ts";
import { SHARING_RULES } from "../mechanisms/sharing/rules.ts";
import { printWarnings, progressReporter } from "./output.ts";
import { addPeriodOptions, chooseDays } from "./period-options.ts";
import type { PeriodFlags } from "./period-options.ts";

export interface BillingFlags extends PeriodFlags {
  sharing?: string;
  market?: string;
  batteries?: string;
  json?: boolean;
}

export interface Billing {
  /** With the flags' rules, and with the batteries' action if that is simulated. */
  community: Community;
  days: Day[];
  simulation: { strategy: string; metered: Community } | undefined;
}

export function addBillingOptions(command: Command): Command {
  return addPeriodOptions(
    command.argument("<community>", "a folder with community.yaml, or that file"),
  )
    .addOption(
      new Option("--sharing <rule>", "in place of the community file's rule").choices([
        ...SHARING_RULES.keys(),
      ]),
    )
    .addOption(
      new Option("--batteries <strategy>", "simulate the members' batteries").choices([
        ...BATTERY_STRATEGIES.keys(),
      ]),
    )
    .option("--json", "print one JSON value instead of a table");
}

export async function prepareBilling(written: Community, flags: BillingFlags): Promise<Billing> {
  printWarnings(written.warnings);
  const metered = {
    ...written,
    sharing: flags.sharing ?? written.sharing,
    market: flags.market ?? written.market,
  };
  const days = chooseDays(metered, flags);
  const strategy = flags.batteries;
  if (strategy === undefined) return { community: metered, days, simulation: undefined };
  return {
    community: await simulateBatteries(metered, strategy, days, progressReporter("Simulated day")),
    days,
    simulation: { strategy, metered },
  };
}
