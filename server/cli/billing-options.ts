// What `bills` and `run` share: from the command line to the community and days to bill.
import { Option } from "commander";
import type { Command } from "commander";
import { daysBetween } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import type { Community } from "../core/community.ts";
import { InputError } from "../core/errors.ts";
import { ALLOCATIONS } from "../core/own-supply.ts";
import type { Allocation } from "../core/own-supply.ts";
import { supplyConflict } from "../community/supply-conflict.ts";
import { simulateBatteries, SIMULATIONS } from "../community/simulate-batteries.ts";
import type { Simulation } from "../community/simulate-batteries.ts";
import { RULE_NAMES } from "../mechanisms/own-supply/rules.ts";
import { refuseAssumedTariff } from "../community/open-values.ts";
import type { AllocationCheck } from "../reports/allocation/check.ts";
import { checkAndWrite } from "./print-allocation.ts";
import { printWarnings, progressReporter } from "./output.ts";
import { addPeriodOptions, chooseDays } from "./period-options.ts";
import type { PeriodFlags } from "./period-options.ts";

export interface BillingFlags extends PeriodFlags {
  sharing?: string;
  allocation?: Allocation;
  market?: string;
  batteries?: string;
  differences?: string;
  json?: boolean;
}

export interface Billing {
  /** With the flags' rules, and with the batteries' action if that is simulated. */
  community: Community;
  days: Day[];
  simulation: (Simulation & { strategy: string; metered: Community }) | undefined;
  /** Given where there are reports. */
  check?: AllocationCheck | undefined;
  /** Where the check was written. */
  differencesFile?: string | undefined;
}

export function addBillingOptions(command: Command): Command {
  return addPeriodOptions(
    command.argument("<community>", "a folder with community.yaml, or that file"),
  )
    .addOption(
      new Option("--sharing <rule>", "in place of the community file's rule").choices(RULE_NAMES),
    )
    .addOption(
      new Option(
        "--allocation <key>",
        "under `supply: own`, in place of the community file's key",
      ).choices(ALLOCATIONS),
    )
    .addOption(
      new Option("--batteries <strategy>", "simulate the members' batteries").choices([
        ...SIMULATIONS.keys(),
      ]),
    )
    .option("--differences <file>", "write where the reports' allocation is off the key, as CSV")
    .option("--json", "print one JSON value instead of a table");
}

/** @param simulatedSince The first day of a simulation that these days carry on. */
export async function prepareBilling(
  written: Community,
  flags: BillingFlags,
  simulatedSince = Infinity,
): Promise<Billing> {
  printWarnings(written.warnings);
  const metered = withChoices(written, flags);
  refuseAssumedTariff(metered.assumedTariff, metered.sharing, metered.ownSupply?.allocation);
  const days = chooseDays(metered, flags);
  const differencesFile = flags.differences;
  const checked = { days, check: checkAndWrite(metered, days, differencesFile), differencesFile };
  const strategy = flags.batteries;
  if (strategy === undefined) return { ...checked, community: metered, simulation: undefined };
  const all = [...daysBetween(simulatedSince, (days[0] ?? 0) - 1), ...days];
  const simulated = await simulateBatteries(
    metered,
    strategy,
    all,
    progressReporter("Simulated day"),
  );
  return {
    ...checked,
    community: simulated.community,
    simulation: { ...simulated, strategy, metered },
  };
}

function withChoices(written: Community, flags: BillingFlags): Community {
  const { file, ownSupply } = written;
  const { sharing = written.sharing, market = written.market, allocation, batteries } = flags;
  if (allocation && !ownSupply) {
    throw new InputError(
      "--allocation is for members who keep their own suppliers, with `supply: own`",
      { file },
    );
  }
  if (batteries && ownSupply) {
    throw new InputError(
      "batteries are planned against one tariff for everyone, and paid from one supplier's bill. Under `supply: own` there is neither, so --batteries does not apply",
      { file },
    );
  }
  const community = {
    ...written,
    sharing,
    market,
    ...(allocation && { ownSupply: { ...ownSupply!, allocation } }),
  };
  const conflict = supplyConflict(community);
  if (conflict) throw new InputError(conflict.cause, { file });
  return community;
}
