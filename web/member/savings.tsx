import type { VNode } from "preact";
import { parseMoney } from "../../server/core/units.ts";
import type { Usage } from "../../server/http/api/account.ts";
import { useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { kwh } from "../text/words.ts";
import { Stat } from "../ui/figures.tsx";
import { Badge } from "../ui/notice.tsx";
import { payOrEarn } from "./bill.tsx";

/** Some days' headline figures, beside the plain tariff. */
export function Savings({ usage }: { usage: Usage }): VNode {
  const locale = useLocale();
  const saving = parseMoney(usage.saving);
  const [bill, plain] = [payOrEarn(parseMoney(usage.bill)), payOrEarn(parseMoney(usage.gridOnly))];
  return (
    <>
      <dl class="stats">
        <Stat
          label={saving < 0n ? t("savings.extra") : t("savings.saved")}
          note={t("savings.inDays", { n: usage.days })}
        >
          <span class={saving > 0n ? "good" : undefined}>
            {locale.money(payOrEarn(saving).amount)}
          </span>
        </Stat>
        <Stat label={t(`savings.you.${bill.way}`)} note={t("savings.beforeVat")}>
          {locale.money(bill.amount)}
        </Stat>
        <Stat label={t("energy.fromNeighbours")}>{kwh(usage.fromNeighboursWh)}</Stat>
        <Stat label={t("energy.toNeighbours")}>{kwh(usage.toNeighboursWh)}</Stat>
      </dl>
      <p class="small muted">
        {usage.supplierBill && <BothBills bill={usage.bill} supplierBill={usage.supplierBill} />}{" "}
        {t(`savings.plain.${plain.way}`, { amount: locale.money(plain.amount) })}
      </p>
      {usage.provisionalDays > 0 && <ProvisionalDays days={usage.provisionalDays} />}
    </>
  );
}

/** It is their sum that the plain tariff compares with. */
function BothBills({ bill, supplierBill }: Record<"bill" | "supplierBill", string>): VNode {
  const locale = useLocale();
  const supplier = payOrEarn(parseMoney(supplierBill));
  const both = payOrEarn(parseMoney(bill) + parseMoney(supplierBill));
  return (
    <>
      {t(`savings.supplier.${supplier.way}`, { amount: locale.money(supplier.amount) })}{" "}
      {t(`savings.together.${both.way}`, { amount: locale.money(both.amount) })}
    </>
  );
}

export function ProvisionalDays({ days }: { days: number }): VNode {
  return (
    <p class="small muted">
      <Badge tone="warn" label={t("dayState.provisional")} />{" "}
      {t("savings.provisional", { n: days })}
    </p>
  );
}
