import type { Command } from "commander";
import { loadCommunity } from "../../community/load-community.ts";
import { InputError } from "../../core/errors.ts";
import { describeHeldBack, heldBackReadings } from "../../members/held-back.ts";
import { previewBills } from "../../reports/bills/preview.ts";
import { writeSchedule } from "../../reports/bills/schedule.ts";
import { addBillingOptions, prepareBilling } from "../billing-options.ts";
import type { BillingFlags } from "../billing-options.ts";
import { printWarnings, progressReporter } from "../output.ts";
import { printBills } from "../print-bills.ts";

export function define(command: Command): void {
  addBillingOptions(command)
    .summary("preview bills, with no chain")
    .description(
      "Computes each member's bill from the meter files, as if nothing were traded ahead. Nothing is sent or stored.",
    )
    .option("--schedule <file>", "with --batteries, write what each battery does as CSV")
    .addHelpText(
      "after",
      "\nExample:\n  commonwatt bills elm-street --from 2025-06-02 --sharing mid-market",
    )
    .action(async (path: string, flags: BillingFlags & { schedule?: string }) => {
      if (flags.schedule !== undefined && flags.batteries === undefined) {
        throw new InputError("--schedule needs a strategy, such as --batteries coordinated");
      }
      const billing = await prepareBilling(await loadCommunity(path), flags);
      if (flags.schedule !== undefined) {
        writeSchedule(flags.schedule, billing.simulation!, billing.days);
      }
      const summary = await previewBills(
        billing.community,
        billing.days,
        progressReporter("Billed day"),
      );
      const { community, days } = billing;
      printWarnings(describeHeldBack(community, heldBackReadings(community, days)));
      printBills(summary, billing, flags.json);
    });
}
