import type { VNode } from "preact";
import { useCommunity } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { TextField } from "../ui/fields.tsx";

export function CreditField(props: { value: string; onChange(value: string): void }): VNode {
  const { currency } = useCommunity();
  const hint = t("members.creditHint");
  return (
    <TextField name="credit" label={t("common.credit")} unit={currency} hint={hint} {...props} />
  );
}
