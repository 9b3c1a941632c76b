import type { VNode } from "preact";
import { MonthCard } from "./month.tsx";
import { BankStatement, OpenInvoices } from "./payments.tsx";

/** The operator's end of the month. */
export function Invoices(): VNode {
  return (
    <div class="stack">
      <MonthCard />
      <div class="columns wide-last">
        <BankStatement />
        <OpenInvoices />
      </div>
    </div>
  );
}
