import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { useCommunity } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { FieldError, parsePeriod } from "../text/parse.ts";
import { FieldProblem, TextField } from "../ui/fields.tsx";

export interface Period {
  from: string;
  to: string;
}

/** A period to report on, and its fields. It starts as the latest month, as far as that is settled. */
export function usePeriod(): { period: Period | undefined; fields: VNode } {
  const { lastSettled, today } = useCommunity();
  const [typed, setTyped] = useState<Partial<Period>>({});
  const last = lastSettled ?? today;
  const { from = `${last.slice(0, 8)}01`, to = last } = typed;
  let period: Period | undefined;
  let problem: FieldError | undefined;
  try {
    period = parsePeriod(from, to);
  } catch (error) {
    if (!(error instanceof FieldError)) throw error;
    problem = error;
  }
  const fields = (
    <FieldProblem value={problem}>
      <PeriodFields
        period={{ from, to }}
        onChange={(change) => setTyped({ ...typed, ...change })}
      />
    </FieldProblem>
  );
  return { period, fields };
}

interface PeriodFieldsProps {
  period: Period;
  onChange(change: Partial<Period>): void;
}

export function PeriodFields({ period, onChange }: PeriodFieldsProps): VNode {
  const field = (name: keyof Period, label: string): VNode => (
    <TextField
      type="date"
      name={name}
      label={label}
      value={period[name]}
      onChange={(date) => onChange({ [name]: date })}
    />
  );
  return (
    <div class="pair dates">
      {field("from", t("period.first"))}
      {field("to", t("period.last"))}
    </div>
  );
}
