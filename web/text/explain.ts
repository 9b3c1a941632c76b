import { CommonwattError } from "../../server/core/errors.ts";
import { hasCode, WALLET_ERRORS } from "../wallet/errors.ts";
import type { Locale } from "./locale.ts";
import { sentence } from "./words.ts";

interface Explanation {
  text: string;
  /** Saying no in a wallet is a choice, and is not shown as a failure. */
  declined: boolean;
}

const WALLET_WORDS: [code: number, text: string][] = [
  [WALLET_ERRORS.alreadyAsking, "Your wallet is already asking you something. Open it to answer."],
  [WALLET_ERRORS.unauthorised, "Your wallet has not shared this account. Connect it again."],
  [WALLET_ERRORS.unsupported, "Your wallet cannot do this. Try another one."],
  [WALLET_ERRORS.disconnected, "Your wallet is offline. Check its connection and try again."],
];

/** What a member can do about a contract's refusal. */
const ADVICE: Record<string, string> = {
  GateClosed: "Choose a later day.",
  MemberNotActive: "Ask your operator.",
  OrderNotCovered: "Deposit more, or order less.",
  WrongNonce: "Look at your orders before you try again.",
};

const UTC_TIME = /(\d{4}-\d\d-\d\d) (\d\d:\d\d) UTC/g;
const AMOUNT = /-?\d+\.\d+/g;
const QUOTING_MONEY = ["FeeAboveCap", "InsufficientFunds", "OrderNotCovered"];

/** Whatever a wallet, a contract or the service threw, in words for a member. */
export function explain(error: unknown, locale?: Locale): Explanation {
  if (hasCode(error, WALLET_ERRORS.rejected)) {
    const text = "You declined in your wallet, so this was not done. Try again whenever you like.";
    return { text, declined: true };
  }
  const { error: refusal } = Object(error) as { error?: unknown };
  const name = typeof refusal === "string" ? refusal : "";
  const words = locale ? localised(wordsFor(error), name, locale) : wordsFor(error);
  return { text: [words, ADVICE[name]].filter(Boolean).join(" "), declined: false };
}

/** The contracts know neither the community's time zone nor its currency. */
function localised(words: string, refusal: string, locale: Locale): string {
  if (QUOTING_MONEY.includes(refusal)) {
    return words.replace(AMOUNT, (amount) => locale.money(amount, 6));
  }
  return words.replace(UTC_TIME, (_, date: string, time: string) =>
    locale.moment(Date.parse(`${date}T${time}Z`) / 1000),
  );
}

function wordsFor(error: unknown): string {
  // Wallets throw plain objects as well as errors.
  const { shortMessage, message } = Object(error) as { shortMessage?: string; message?: string };
  const said = shortMessage ?? message ?? String(error);
  if (/insufficient funds|enough funds/i.test(said)) {
    return "Your wallet has too little of the network's coin to pay the transaction fee.";
  }
  // Chromium and Firefox say "imported module", and Safari "module script".
  if (/imported module|module script/i.test(said)) {
    return "Part of the app could not be loaded, perhaps because it was updated. Reload the page.";
  }
  if (error instanceof CommonwattError) return sentence(said);
  const known = WALLET_WORDS.find(([code]) => hasCode(error, code));
  return known?.[1] ?? sentence(`That did not work: ${said.slice(0, 200)}`);
}
