// Prices per kWh as the operator types them, with a question for one that looks like cents.
import type { VNode } from "preact";
import type { MessageKey } from "../../server/core/language.ts";
import { looksLikeCents } from "../../server/core/price-changes.ts";
import type { FlatPrices, PriceName } from "../../server/core/price-changes.ts";
import type { PriceMicros } from "../../server/core/units.ts";
import { t } from "../text/language.ts";
import type { Locale } from "../text/locale.ts";
import { asTyped, FieldError, ifValid, parsePrice } from "../text/parse.ts";
import { TextField } from "../ui/fields.tsx";
import { Notice } from "../ui/notice.tsx";

export const PRICE_LABELS: Partial<Record<PriceName, MessageKey>> = {
  import: "prices.charges",
  export: "prices.pays",
  buy: "prices.communityCharges",
  sell: "prices.communityPays",
};

/** What is typed into each price's field. Under `sure.<name>` is the text that the operator stood by. */
export type Typed = Record<string, string>;

export interface PriceForm {
  names: readonly PriceName[];
  typed: Typed;
  currency: string;
  /** The highest price so far. With one, a field may be left empty. */
  usual?: PriceMicros | undefined;
}

/** The price in this field, if it looks like cents and the operator has not said that it is right. */
function doubtful({ typed, currency, usual }: PriceForm, name: PriceName): PriceMicros | undefined {
  const text = typed[name] ?? "";
  const price = ifValid(() => parsePrice(name, text));
  const isOpen = price !== undefined && typed[`sure.${name}`] !== text;
  return isOpen && looksLikeCents(price, currency, usual) ? price : undefined;
}

/** Throws for a field whose question is not answered yet, so whatever it gives is meant. */
export function readPrices(form: PriceForm): FlatPrices {
  const { names, typed, usual } = form;
  const given = names.filter((name) => usual === undefined || typed[name]?.trim());
  return Object.fromEntries(
    given.map((name) => {
      const price = parsePrice(name, typed[name] ?? "");
      if (doubtful(form, name) !== undefined) throw new FieldError(name, t("cents.answer"));
      return [name, price];
    }),
  );
}

interface PriceFieldsProps {
  form: PriceForm;
  locale: Locale;
  onChange(change: Typed): void;
}

export function PriceFields({ form, locale, onChange }: PriceFieldsProps): VNode {
  const { names, typed, usual } = form;
  const question = (name: PriceName): VNode | null => {
    const price = doubtful(form, name);
    if (price === undefined) return null;
    const meant = Math.round(price / 100);
    const answer = (label: string, change: Typed): VNode => (
      <button type="button" class="button compact" onClick={() => onChange(change)}>
        {label}
      </button>
    );
    return (
      <Notice tone="warn" title={t("cents.question", { price: locale.exactPrice(meant) })}>
        <p>{t("cents.why", { field: t(PRICE_LABELS[name]!), price: locale.exactPrice(price) })}</p>
        <div class="row answers">
          {answer(t("cents.use", { price: locale.exactPrice(meant) }), { [name]: asTyped(meant) })}
          {answer(t("cents.keep", { price: locale.exactPrice(price) }), {
            [`sure.${name}`]: typed[name]!,
          })}
        </div>
      </Notice>
    );
  };
  return (
    <>
      <div class="pair level">
        {names.map((name) => (
          <TextField
            name={name}
            label={t(PRICE_LABELS[name]!)}
            unit={`${locale.symbol}/kWh`}
            placeholder={usual === undefined ? "" : t("tariff.asIs")}
            signed
            value={typed[name] ?? ""}
            onChange={(text) => onChange({ [name]: text })}
          />
        ))}
      </div>
      {names.map(question)}
    </>
  );
}
