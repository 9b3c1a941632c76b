import { loadLanguage } from "../../server/community/languages.ts";
import { newVisitor } from "./browser.ts";
import { InjectedWallet } from "./injected-wallet.ts";

/** Someone who uses the app in one language. Controls are found by the keys of their messages. */
export class Reader {
  static async arriving(browser, url, code, options = {}) {
    const language = loadLanguage(code);
    const visitor = await newVisitor(browser, { locale: language.locale, ...options });
    return Object.assign(new Reader(), visitor, { url, language });
  }

  /** The same person, in another tab of the same browser. */
  async inNewTab() {
    return Object.assign(new Reader(), this, { page: await this.page.context().newPage() });
  }

  /** Loads the app. With a key, connects that wallet, and signs in if it has a role. */
  async enter(key, { signIn = true } = {}) {
    if (key) await new InjectedWallet(key).install(this.page);
    await this.page.goto(`${this.url}/#/audit`);
    if (!key) return this;
    await this.press("wallet.connectShort");
    await this.page.getByRole("dialog").getByText("Test wallet").click();
    await this.press("network.switch");
    await this.button("network.switch").waitFor({ state: "detached" });
    if (signIn) await this.signIn();
    return this;
  }

  /** Gives this browser Chromium's virtual authenticator. `prompts()` counts what it has asked. */
  async withPasskeys({ hasPrf = true } = {}) {
    const devTools = await this.page.context().newCDPSession(this.page);
    const options = {
      ...{ protocol: "ctap2", ctap2Version: "ctap2_1", transport: "internal", hasPrf },
      ...{ hasResidentKey: true, hasUserVerification: true, isUserVerified: true },
    };
    await devTools.send("WebAuthn.enable");
    await devTools.send("WebAuthn.addVirtualAuthenticator", { options });
    let prompts = 0;
    for (const event of ["Added", "Asserted"]) {
      devTools.on(`WebAuthn.credential${event}`, () => (prompts += 1));
    }
    return Object.assign(this, { prompts: () => prompts });
  }

  async signIn() {
    await Promise.all([
      this.page.waitForResponse(
        (answer) => answer.url().endsWith("/session") && answer.request().method() === "POST",
      ),
      this.press("signIn.button"),
    ]);
  }

  text(key, values) {
    return this.language.text(key, values);
  }

  open(path) {
    return this.page.evaluate((hash) => (location.hash = hash), path);
  }

  button(key) {
    return this.page.getByRole("button", { name: this.text(key), exact: true }).last();
  }

  card(key) {
    return this.page.getByRole("region", { name: this.text(key), exact: true });
  }

  field(key) {
    return this.page.getByLabel(this.text(key), { exact: true });
  }

  press(key) {
    return this.button(key).click();
  }

  choose(key) {
    return this.page.getByRole("radio", { name: this.text(key), exact: true }).check();
  }

  sees(key, values) {
    return this.page.getByText(this.text(key, values)).first().waitFor();
  }
}
