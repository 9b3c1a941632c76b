import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import type { Micros } from "../../server/core/units.ts";
import { useCommunity, useLocale } from "../shell/community.ts";
import { asTyped, FieldError, parseAmount } from "../text/parse.ts";
import type { Actions } from "../wallet/actions.ts";
import { Dialog } from "./dialog.tsx";
import { TextField } from "./fields.tsx";
import { Form } from "./task.tsx";

interface AmountDialogProps {
  title: string;
  submit: string;
  /** The most that can be moved, and what to call that. */
  most: { micros: Micros; label: string };
  /** Gives the sentence that confirms it. */
  move(wallet: Actions, micros: Micros): Promise<string>;
  onClose(): void;
  children?: ComponentChildren;
}

/** Asks how much money to move, and has the wallet move it. */
export function AmountDialog(props: AmountDialogProps): VNode {
  const { title, submit, most, move, onClose, children } = props;
  const { currency } = useCommunity();
  const locale = useLocale();
  const [amount, setAmount] = useState("");
  const limit = `${most.label}: ${locale.money(most.micros, 6)}.`;
  const hint = (
    <>
      {most.label}: {locale.money(most.micros)}.{" "}
      {most.micros > 0n && (
        <button type="button" class="link" onClick={() => setAmount(asTyped(most.micros))}>
          Use all
        </button>
      )}
    </>
  );
  return (
    <Dialog title={title} onClose={onClose}>
      <Form
        submit={submit}
        work={async ({ wallet }) => {
          const micros = parseAmount("amount", amount);
          if (micros > most.micros) throw new FieldError("amount", `That is too much. ${limit}`);
          const confirmation = await move(await wallet(), micros);
          onClose();
          return confirmation;
        }}
      >
        <TextField
          name="amount"
          label="Amount"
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
