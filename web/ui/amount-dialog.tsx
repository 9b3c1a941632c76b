import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { formatMoney, parseMoney } from "../../server/core/units.ts";
import type { Micros } from "../../server/core/units.ts";
import { useCommunity, useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { asTyped, FieldError, parseAmount } from "../text/parse.ts";
import { Dialog } from "./dialog.tsx";
import { TextField } from "./fields.tsx";
import { Form } from "./task.tsx";
import type { Means } from "./task.tsx";

interface AmountDialogProps {
  title: string;
  submit: string;
  /** The most that can be moved, and what to call that. */
  most: { micros: Micros; label: string };
  /** Gives the sentence that confirms it. */
  move(means: Means, micros: Micros): Promise<string>;
  onClose(): void;
  children?: ComponentChildren;
}

/** Asks how much money to move. */
export function AmountDialog(props: AmountDialogProps): VNode {
  const { title, submit, most, move, onClose, children } = props;
  const { currency } = useCommunity();
  const locale = useLocale();
  const [amount, setAmount] = useState("");
  // People see cents, so the limit as it is shown stands for all of it, to the last millionth.
  const all = parseMoney(formatMoney(most.micros, 2));
  const limit = `${most.label}: ${locale.money(all)}.`;
  const read = (): Micros => {
    const typed = parseAmount("amount", amount, all === 0n && most.micros > 0n ? 0n : 1n);
    if (typed === all) return most.micros;
    if (typed > most.micros) throw new FieldError("amount", t("amount.tooMuch"));
    return typed;
  };
  const hint = (
    <>
      {limit}{" "}
      {most.micros > 0n && (
        <button type="button" class="link" onClick={() => setAmount(asTyped(all))}>
          {t("amount.all")}
        </button>
      )}
    </>
  );
  return (
    <Dialog title={title} onClose={onClose}>
      <Form
        submit={submit}
        work={async (means) => {
          const micros = read();
          const confirmation = await move(means, micros);
          onClose();
          return confirmation;
        }}
      >
        <TextField
          name="amount"
          label={t("common.amount")}
          unit={currency}
          value={amount}
          onChange={setAmount}
          hint={hint}
        />
        {children}
      </Form>
    </Dialog>
  );
}
