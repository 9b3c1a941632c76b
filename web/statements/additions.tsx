import type { VNode } from "preact";
import type { Charges } from "../../server/core/statement.ts";
import { parseMoney } from "../../server/core/units.ts";
import { useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { Fact } from "../ui/figures.tsx";

/** The fixed fees and the VAT, as lines of `<dl class="facts">`. */
export function Additions({ fixedFees, taxes }: Charges): VNode {
  const locale = useLocale();
  return (
    <>
      {parseMoney(fixedFees) !== 0n && (
        <Fact label={t("statements.fixedFees")}>{locale.money(fixedFees)}</Fact>
      )}
      {taxes
        .filter(({ percent }) => percent > 0)
        .map(({ percent, amount }) => (
          <Fact label={t("statements.vat", { percent })}>{locale.money(amount)}</Fact>
        ))}
    </>
  );
}
