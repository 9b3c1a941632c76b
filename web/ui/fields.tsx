import type { ComponentChildren, VNode } from "preact";
import { createContext } from "preact";
import { useContext, useId } from "preact/hooks";
import type { FieldError } from "../text/parse.ts";

/** What the enclosing form found wrong with one of its fields. */
export const FieldProblem = createContext<FieldError | undefined>(undefined);

interface FieldProps<Value> {
  label: string;
  value: Value;
  onChange(value: Value): void;
  hint?: ComponentChildren;
}

interface TextFieldProps extends FieldProps<string> {
  /** How a `FieldError` refers to this field. */
  name: string;
  /** A field with a unit takes a number. */
  unit?: string;
  /** Phones' number pads have no minus sign. */
  signed?: boolean;
  type?: "text" | "date" | "search" | "url";
  placeholder?: string;
  maxLength?: number;
}

export function TextField(props: TextFieldProps): VNode {
  const { label, hint, unit, signed, onChange, type = "text", ...input } = props;
  const id = useId();
  const problem = useContext(FieldProblem);
  const error = problem?.field === input.name ? problem.message : undefined;
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <div class="control">
        <input
          {...input}
          id={id}
          type={type as "text"}
          inputMode={unit && !signed ? "decimal" : undefined}
          autocomplete="off"
          spellcheck={false}
          aria-invalid={error !== undefined}
          aria-describedby={`${id}-unit ${id}-error ${id}-hint`}
          onInput={(event) => onChange(event.currentTarget.value)}
        />
        {unit && (
          <span id={`${id}-unit`} class="unit">
            {unit}
          </span>
        )}
      </div>
      {error && (
        <p id={`${id}-error`} class="small bad">
          {error}
        </p>
      )}
      {hint && (
        <p id={`${id}-hint`} class="small muted">
          {hint}
        </p>
      )}
    </div>
  );
}

export interface Option<Value> {
  value: Value;
  label: string;
}

interface ChoiceProps<Value> extends FieldProps<Value> {
  options: readonly Option<Value>[];
}

export function Select<Value>(props: ChoiceProps<Value>): VNode {
  const { label, value, options, hint, onChange } = props;
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <div class="control">
        <select
          id={id}
          aria-describedby={hint ? `${id}-hint` : undefined}
          onChange={(event) => onChange(options[event.currentTarget.selectedIndex]!.value)}
        >
          {options.map((option) => (
            <option selected={option.value === value}>{option.label}</option>
          ))}
        </select>
      </div>
      {hint && (
        <p id={`${id}-hint`} class="small muted">
          {hint}
        </p>
      )}
    </div>
  );
}

/** A choice between a few things, all in sight. */
export function Segments<Value>({ label, value, options, onChange }: ChoiceProps<Value>): VNode {
  const name = useId();
  return (
    <div class="segments" role="radiogroup" aria-label={label}>
      {options.map((option) => (
        <label>
          <input
            type="radio"
            name={name}
            checked={option.value === value}
            onChange={() => onChange(option.value)}
          />
          {option.label}
        </label>
      ))}
    </div>
  );
}
