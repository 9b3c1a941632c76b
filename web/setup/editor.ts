import { isIban } from "../../server/core/iban.ts";
import type { PriceName } from "../../server/core/price-changes.ts";
import type { Parsed } from "../../server/http/api/route.ts";
import type { SetupAnswers, SetupDraft, SetupRoutes } from "../../server/http/api/setup-routes.ts";
import { readPrices } from "../operator/price-fields.tsx";
import type { PriceForm, Typed } from "../operator/price-fields.tsx";
import { language, t } from "../text/language.ts";
import { FieldError, parseAmount } from "../text/parse.ts";

/** The set-up as its steps share it. */
export interface Editor {
  draft: SetupDraft;
  typed: Typed;
  type(change: Typed): void;
  /** Has the service read the files again. */
  change(change: Parsed<SetupRoutes["changeDraft"], "body">): Promise<void>;
}

interface Binding {
  name: string;
  value: string;
  maxLength: number;
  onChange(text: string): void;
}

export function bind({ typed, type }: Editor, name: string, initial = ""): Binding {
  const onChange = (text: string): void => type({ [name]: text });
  return { name, value: typed[name] ?? initial, maxLength: 200, onChange };
}

export function priceFormOf({ draft, typed }: Editor): PriceForm {
  const names: PriceName[] = draft.supply === "own" ? ["buy", "sell"] : ["import", "export"];
  return { names, typed, currency: typed.currency?.trim().toUpperCase() || draft.currency };
}

/** Throws a `FieldError` for the first field that will not do. */
export function answersOf(editor: Editor): SetupAnswers {
  const { draft, typed } = editor;
  const text = (field: string): string | undefined => typed[field]?.trim() || undefined;
  const iban = (field: string): string | undefined => {
    const code = text(field)?.replace(/\s/g, "").toUpperCase();
    if (code && !isIban(code)) throw new FieldError(field, t("setup.badIban"));
    return code;
  };
  const members = draft.members.map(({ key, from, to }) => ({
    key,
    name: text(`name.${key}`),
    postalAddress: text(`address.${key}`),
    iban: iban(`iban.${key}`),
    joined: (text(`joined.${key}`) && from) ?? undefined,
    left: (text(`left.${key}`) && to) ?? undefined,
  }));
  const name = text("name");
  if (!name) throw new FieldError("name", t("setup.needsName"));
  const form = priceFormOf(editor);
  if (!/^[\p{L}\p{Sc}]{1,10}$/u.test(form.currency)) {
    throw new FieldError("currency", t("setup.badCurrency"));
  }
  const micros = readPrices(form);
  const vatPercent = Number(parseAmount("vat", text("vat") ?? "0", 0n)) / 1e6;
  if (vatPercent > 100) throw new FieldError("vat", t("field.tooLarge"));
  return {
    ...{ revision: draft.revision, name, currency: form.currency, micros, sure: true, vatPercent },
    language: language.value.code,
    issuer: {
      name: text("issuer") ?? name,
      postalAddress: text("address"),
      iban: iban("iban"),
      taxId: text("taxId"),
    },
    members,
  };
}
