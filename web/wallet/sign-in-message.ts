import { CommonwattError } from "../../server/core/errors.ts";
import { t } from "../text/language.ts";

interface SignIn {
  site: { host: string; origin: string };
  /** Checksummed. */
  address: string;
  chainId: number;
  /** The only part that comes from the service. */
  nonce: string;
}

/** Sign-In with Ethereum (EIP-4361). */
export function signInMessage({ site, address, chainId, nonce }: SignIn): string {
  if (!/^[a-z\d]{8,128}$/i.test(nonce)) {
    throw new CommonwattError(t("signIn.suspect"));
  }
  return [
    `${site.host} wants you to sign in with your Ethereum account:`,
    address,
    "",
    "Sign in to Commonwatt. This costs nothing and moves no money.",
    "",
    `URI: ${site.origin}`,
    "Version: 1",
    `Chain ID: ${chainId}`,
    `Nonce: ${nonce}`,
    `Issued At: ${new Date().toISOString()}`,
  ].join("\n");
}
