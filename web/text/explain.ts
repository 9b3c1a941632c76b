import { CommonwattError } from "../../server/core/errors.ts";
import type { RefusalFacts } from "../../server/core/errors.ts";
import { DEFAULT_LANGUAGE } from "../../server/core/language.ts";
import type { MessageValues } from "../../server/core/language.ts";
import { ServiceError } from "../service/client.ts";
import { hasCode, WALLET_ERRORS } from "../wallet/errors.ts";
import { language, t } from "./language.ts";
import { dayOf, shortDay } from "./locale.ts";
import type { Locale } from "./locale.ts";
import { sentence } from "./words.ts";

interface Explanation {
  text: string;
  /** Saying no in a wallet is a choice, and is not shown as a failure. */
  declined: boolean;
}

/** What a `Reverted` and a `ServiceError` both have. */
interface Refusal {
  error?: unknown;
  facts?: RefusalFacts | undefined;
}

const WALLET_TROUBLES = ["alreadyAsking", "unauthorised", "unsupported", "disconnected"] as const;

/** These codes say so little that the service's own words go with them, even untranslated. */
const VAGUE_CODES = ["bad-request", "conflict"];

/** Whatever a wallet, a contract or the service threw, in words for a member. */
export function explain(error: unknown, locale?: Locale): Explanation {
  if (hasCode(error, WALLET_ERRORS.rejected)) return { text: t("wallet.rejected"), declined: true };
  return { text: byName(Object(error) as Refusal, locale) ?? wordsFor(error), declined: false };
}

/** A refusal that has a message of its own, `error.<name>`. */
function byName({ error, facts = {} }: Refusal, locale: Locale | undefined): string | undefined {
  const key = `error.${String(error)}`;
  if (!language.value.has(key)) return undefined;
  try {
    return t(key, locale && valuesOf(facts, locale));
  } catch {
    // The message names a figure that did not come with the refusal.
    return undefined;
  }
}

/** The contracts know neither the community's time zone nor its currency. */
function valuesOf({ amount, available, at, day }: RefusalFacts, locale: Locale): MessageValues {
  return {
    ...(amount && { amount: locale.money(amount), price: locale.exactPrice(amount) }),
    ...(available && { available: locale.money(available) }),
    ...(day && { day: shortDay(dayOf(day)) }),
    at: at === undefined ? "none" : locale.moment(at),
  };
}

function wordsFor(error: unknown): string {
  // Wallets throw plain objects as well as errors.
  const { shortMessage, message } = Object(error) as { shortMessage?: string; message?: string };
  const said = shortMessage ?? message ?? String(error);
  if (/insufficient funds|enough funds/i.test(said)) return t("wallet.noCoin");
  // Chromium and Firefox say "imported module", and Safari "module script".
  if (/imported module|module script/i.test(said)) return t("shell.outdated");
  if (error instanceof ServiceError) return byCode(error);
  const isRefusal = typeof (Object(error) as Refusal).error === "string";
  if (error instanceof CommonwattError && (!isRefusal || isEnglish())) return sentence(said);
  const trouble = WALLET_TROUBLES.find((name) => hasCode(error, WALLET_ERRORS[name]));
  if (trouble) return t(`wallet.${trouble}`);
  return sentence(t("shell.failed", { cause: said.slice(0, 200) }));
}

/** The service says more in English than its code can in another language. */
function byCode({ code, message }: ServiceError): string {
  if (isEnglish()) return sentence(message);
  const key = `refused.${code}`;
  if (!language.value.has(key)) return sentence(t("shell.failed", { cause: message }));
  return VAGUE_CODES.includes(code) ? `${t(key)} ${sentence(message)}` : t(key);
}

function isEnglish(): boolean {
  return language.value.code === DEFAULT_LANGUAGE;
}
