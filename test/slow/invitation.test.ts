import { expect } from "chai";
import { HDNodeWallet } from "ethers";
import { workedExample } from "../support/communities.ts";
import { seconds, serviceFor, walletIn } from "../support/service.ts";
import { describeInBrowser, launchChromium } from "../web/browser.ts";
import { InjectedWallet } from "../web/injected-wallet.ts";
import { Reader } from "../web/reader.ts";

describeInBrowser("an invited householder", function () {
  this.timeout(300_000);
  let browser, service, operator, site, phone, words;
  /** Each request of each browser, whole. */
  const sent = [];

  async function device(options) {
    const reader = await Reader.arriving(browser, site, "en");
    reader.page.context().on("request", (request) => {
      sent.push([request.url(), JSON.stringify(request.headers()), request.postData()].join(" "));
    });
    return reader.withPasskeys(options);
  }
  const linkFor = async (body) => (await operator.ok("invite", { body })).link;
  const wordsOn = async ({ page }) => {
    await page.locator(".phrase").waitFor();
    return page.locator(".phrase li").allInnerTexts();
  };
  const isAt = ({ page }, name) => page.getByRole("heading", { name, exact: true }).waitFor();
  const signOut = async (reader) => {
    await reader.press("account.short");
    await Promise.all([
      reader.page.waitForResponse((answer) => answer.request().method() === "DELETE"),
      reader.press("access.signOut"),
    ]);
  };

  before(async () => {
    service = await serviceFor(workedExample(), { wall: () => seconds("2025-06-03T08:00+02:00") });
    operator = await service.api.as(walletIn(service.state, "operator"));
    site = service.url.replace("127.0.0.1", "localhost");
    browser = await launchChromium();
  });
  after(async () => {
    await browser?.close();
    await service?.close();
  });

  it("gets from the link to their verified bill in five actions, the fingerprint among them", async () => {
    const link = await linkFor({ member: 2 });
    phone = await device();
    const actions = [
      () => phone.page.goto(link),
      () => phone.press("passkey.create"),
      async () => {
        words = await wordsOn(phone);
        await phone.press("phrase.written");
      },
      async () => {
        // The worked example bills this member 0.266667.
        await phone.card("bill.title").getByText("€0.27").first().waitFor();
        await phone.page.getByRole("link", { name: phone.text("bill.check") }).click();
      },
    ];
    for (const action of actions) await action();
    await phone.sees("verify.passed");
    expect(actions.length + phone.prompts()).to.be.at.most(5);
    expect(phone.page.url()).not.to.include(link.split("/").at(-1));
    const { wallet } = await operator.ok("member", { member: 2 });
    expect(wallet).to.equal(HDNodeWallet.fromPhrase(words.join(" ")).address);
  });

  it("is asked once after a reload, and only when something is signed", async () => {
    const before = phone.prompts();
    await phone.page.reload();
    await phone.open("/member/settings");
    await isAt(phone, "small");
    expect(await phone.field("mandate.whoRuns").inputValue()).to.equal(
      phone.text("mandate.keeper.service"),
    );
    await phone.open("/member");
    expect(phone.prompts()).to.equal(before);
    for (const amount of ["5", "7"]) {
      await phone.press("balance.withdraw");
      await phone.page.getByRole("dialog").getByRole("textbox").fill(amount);
      await phone.press("balance.giveNotice");
      await phone.sees("balance.noticeGiven", { amount: `€${amount}.00` });
    }
    expect(phone.prompts()).to.equal(before + 1);
    expect((await operator.ok("member", { member: 2 })).withdrawal.amount).to.equal("7.000000");
  });

  it("comes back with the passkey alone, after the browser has forgotten everything", async () => {
    await phone.page.evaluate(() => [localStorage, sessionStorage].map((each) => each.clear()));
    await phone.page.context().clearCookies();
    await phone.page.reload();
    await phone.press("signIn.button");
    await phone.press("passkey.signIn");
    await isAt(phone, "small");
  });

  it("gets back in on a new device with the recovery phrase, and then with its passkey", async () => {
    const laptop = await device();
    await laptop.page.goto(site);
    await laptop.press("signIn.button");
    await laptop.press("phrase.use");
    await laptop.field("phrase.field").fill(words.slice(1).join(" "));
    await laptop.press("phrase.open");
    await laptop.sees("phrase.fault.length", { words: 11 });
    await laptop.field("phrase.field").fill(words.join("\n"));
    await laptop.press("phrase.open");
    await isAt(laptop, "small");

    await signOut(laptop);
    await laptop.page.reload();
    await laptop.press("signIn.button");
    await laptop.press("passkey.signIn");
    await isAt(laptop, "small");
    await laptop.open("/member/settings");
    await laptop.press("phrase.show");
    expect(await wordsOn(laptop)).to.eql(words);
    expect([...phone.complaints, ...laptop.complaints]).to.eql([]);
  });

  it("joins as a newcomer from 127.0.0.1, with a passkey that has no PRF", async () => {
    const link = await linkFor({ name: "Number 9" });
    const newcomer = await device({ hasPrf: false });
    await newcomer.page.goto(link.replace("localhost", "127.0.0.1"));
    await newcomer.page.getByRole("link", { name: newcomer.text("passkey.toLocalhost") }).click();
    await newcomer.press("passkey.create");
    const own = await wordsOn(newcomer);
    await newcomer.press("phrase.written");
    await newcomer.sees("first.title");

    await signOut(newcomer);
    await newcomer.page.reload();
    await newcomer.press("signIn.button");
    await newcomer.press("passkey.signIn");
    await isAt(newcomer, "Number 9");
    const stored = await newcomer.page.evaluate(() => JSON.stringify({ ...localStorage }));
    expect(stored).to.include("sealed");
    for (const secret of secretsOf(own)) expect(`${stored} ${sent}`).not.to.match(secret);

    await newcomer.page.goto(link);
    await newcomer.sees("invited.spent");
  });

  it("sent neither key nor phrase in any request", () => {
    expect(sent.join()).to.include("/api/invitation/acceptance").and.include("sendRawTransaction");
    for (const secret of secretsOf(words)) expect(sent.join()).not.to.match(secret);
  });

  it("asks a wallet three things to join, and tells it of a refusal", async () => {
    const applicant = await Reader.arriving(browser, site, "en");
    const wallet = new InjectedWallet("applicant");
    await wallet.install(applicant.page);
    await applicant.page.goto(site);
    await applicant.press("wallet.connectShort");
    await applicant.page.getByRole("dialog").getByText("Test wallet").click();
    const ask = async () => {
      await applicant.field("join.name").fill("Number 11");
      await applicant.press("join.ask");
      await applicant.sees("join.waiting");
    };
    await ask();
    expect(wallet.prompts).to.have.length(3);
    await operator.ok("decline", { wallet: wallet.address });
    await applicant.sees("join.declined");

    await ask();
    await operator.ok("admit", { wallet: wallet.address, body: {} });
    await isAt(applicant, "Number 11");
    expect(wallet.prompts).not.to.include("personal_sign");
  });
});

/** The key, its entropy, and the words with anything between them. */
function secretsOf(words) {
  const { privateKey, mnemonic } = HDNodeWallet.fromPhrase(words.join(" "));
  const encodings = [privateKey, mnemonic.entropy].flatMap((hex) =>
    ["hex", "base64url"].map((name) => Buffer.from(hex.slice(2), "hex").toString(name)),
  );
  return [...encodings, words.slice(0, 3).join(".{1,4}")].map((text) => new RegExp(text, "i"));
}
