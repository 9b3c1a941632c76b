import type { Command } from "commander";
import { loadCommunity } from "../../community/load-community.ts";
import { previewBills } from "../../reports/bills/preview.ts";
import { addBillingOptions, prepareBilling } from "../billing-options.ts";
import type { BillingFlags } from "../billing-options.ts";
import { progressReporter } from "../output.ts";
import { printBills } from "../print-bills.ts";

export function define(command: Command): void {
  addBillingOptions(command)
    .summary("preview bills, with no chain")
    .description(
      "Computes each member's bill from the meter files, as if nothing were traded ahead. Nothing is sent or stored.",
    )
    .addHelpText(
      "after",
      "\nExample:\n  commonwatt bills elm-street --from 2025-06-02 --sharing mid-market",
    )
    .action(async (path: string, flags: BillingFlags) => {
      const billing = await prepareBilling(await loadCommunity(path), flags);
      const summary = await previewBills(
        billing.community,
        billing.days,
        progressReporter("Billed day"),
      );
      printBills(summary, billing, flags.json);
    });
}
