import type { VNode } from "preact";
import { parseMoney } from "../../server/core/units.ts";
import type { MemberInfo } from "../../server/http/api/members.ts";
import { useLocale } from "../shell/community.ts";
import { hrefOf } from "../shell/router.ts";
import { t } from "../text/language.ts";

/** The balance where members pay by invoice, and so have nothing to deposit or withdraw. */
export function BankBalance({ member }: { member: MemberInfo }): VNode {
  const locale = useLocale();
  const balance = parseMoney(member.balance);
  return (
    <section class="hero balance" aria-label={t("common.balance")}>
      <div>
        <h2>{t("balance.bankTitle", { owed: balance <= 0n })}</h2>
        <p class="headline">{locale.money(balance < 0n ? -balance : balance)}</p>
        <p class="small">{t("balance.bankAbout")}</p>
      </div>
      <a class="button" href={hrefOf({ view: "member", tab: "bills" })}>
        {t("invoices.yours")}
      </a>
    </section>
  );
}
