// A member off the happy path, in the worked example: the seller usually feeds in 2 kWh at noon.
import { expect } from "chai";
import { noonFile, workedExample } from "../support/communities.ts";
import { seconds, serviceFor, signedOrder, walletIn } from "../support/service.ts";
import { describeInBrowser, launchChromium } from "../web/browser.ts";
import { Reader } from "../web/reader.ts";

const DAY = "2025-06-04";

describeInBrowser("a member's app", function () {
  this.bail(true);
  let browser, service, seller, now;
  const keyOf = (id) => walletIn(service.state, `wallet/${id}`);
  const textOf = async (locator) => (await locator.innerText()).replace(/\s+/g, " ");

  async function upload(member, reading) {
    const operator = await service.api.as(walletIn(service.state, "operator"));
    await operator.ok("uploadMeterFile", { member, name: "new.csv", body: noonFile(DAY, reading) });
    await service.pass();
  }

  before(async () => {
    now = seconds("2025-06-03T08:00+02:00");
    const byHand = { limits: { maxSlotKwh: 0 } };
    const members = { seller: byHand, small: byHand, large: byHand };
    const folder = workedExample({ market: "equilibrium", members });
    [browser, service] = await Promise.all([
      launchChromium(),
      serviceFor(folder, { wall: () => now }),
    ]);
    seller = await Reader.arriving(browser, service.url, "de", { locale: "de-AT" });
    await seller.enter(keyOf("seller"));
  });
  after(() => Promise.all([browser?.close(), service?.close()]));

  it("asks what 1.000 means, and drops the question once the field is corrected", async () => {
    await seller.open("/member");
    await seller.press("balance.withdraw");
    const amount = seller.field("common.amount");
    const corrections = [() => amount.fill("1"), () => seller.press("amount.all")];
    for (const correct of corrections) {
      await amount.fill("1.000");
      await seller.press("balance.giveNotice");
      await seller.sees("field.ambiguous", { thousands: "1000", fraction: "1" });
      await correct();
      await seller.page.locator("[aria-invalid=true]").waitFor({ state: "detached" });
    }
  });

  it("shows cents, and still withdraws everything", async () => {
    expect(await seller.field("common.amount").inputValue()).to.match(/^\d+,43$/);
    await seller.press("balance.giveNotice");
    await seller.button("withdrawal.cancel").waitFor();
    const { balance, withdrawal } = await service.api.ok("member", { member: 1 });
    expect(withdrawal.amount)
      .to.equal(balance)
      .and.match(/\.433334$/);
    expect(await textOf(seller.page.locator("body"))).not.to.match(/\d,\d{4}/);
  });

  it("suggests an offer from the forecast, and warns of one far beyond it", async () => {
    await seller.press("withdrawal.cancel");
    await seller.button("withdrawal.cancel").waitFor({ state: "detached" });
    await seller.sees("withdrawal.cancelled");
    expect(await seller.page.evaluate(() => document.activeElement.tagName)).to.equal("MAIN");

    await seller.open("/member/trade");
    await seller.press("forecast.take");
    await seller.field("order.lowest").fill("0,15");
    const form = seller.card("trade.new");
    await seller.sees("order.firm");
    expect(await textOf(form))
      .to.include("12:00–13:00, bis zu 2 kWh")
      .and.not.include("weit über");
    await seller.field("common.energy").fill("6");
    await seller.sees("forecast.beyond.offer", { energy: "4 kWh", price: "0,30 €" });
  });

  it("keeps the focus at an order that was cancelled", async () => {
    await seller.press("order.placeOffer");
    await seller.sees("forecast.nothing.offer");
    await seller.button("trade.cancel").press("Enter");
    await seller.sees("order.status.cancelled");
    expect(await textOf(seller.page.locator("tr:focus"))).to.include("Storniert Verkauf: 6 kWh");
  });

  it("lets a tab go on after another has signed in with another wallet", async () => {
    await seller.open("/member/bills");
    await seller.card("bill.title").waitFor();
    const other = await seller.inNewTab();
    await other.enter(keyOf("large"));
    await seller.sees("signIn.displaced");
    await other.open("/member/bills");
    await other.sees("bill.you.pay");

    await seller.signIn();
    await seller.sees("bill.you.earn");
    await other.sees("signIn.displaced");
    await other.page.close();
  });

  it("calls a bill provisional while neighbours' readings are missing", async () => {
    const { addresses } = await service.api.ok("community");
    for (const [id, member, nonce, side, limitMicros] of [
      ["seller", 1, 2, "offer", 150_000],
      ["large", 3, 1, "bid", 250_000],
    ]) {
      const order = { day: DAY, member, nonce, legs: [{ slot: 12, side, wh: 3000, limitMicros }] };
      await service.api.ok("placeOrder", { body: signedOrder(keyOf(id), addresses, order) });
    }
    for (const time of ["2025-06-03T13:00+02:00", "2025-06-05T08:00+02:00"]) {
      now = seconds(time);
      await service.pass();
    }
    await upload(1, "1,0");
    await seller.open(`/member/bills/${DAY}`);
    await seller.sees("bill.neighboursMissing", { n: 2 });
    await upload(2, "1,0");
    await upload(3, "3,0");
    await seller.page.getByText(seller.text("bill.provisional")).waitFor({ state: "detached" });
  });

  it("draws what the meter drew after a sale that was not delivered, and not in green", async () => {
    const legend = await textOf(seller.card("bill.energy").getByRole("list"));
    expect(legend).to.equal("Verkauft, nicht geliefert 3 kWh Aus dem Netz 1 kWh");
    const own = seller.page.locator(".versus > div").first();
    expect(await own.getAttribute("class")).to.equal("tone-warn");
  });

  it("switches language in place, and remembers the choice", async () => {
    const { page } = seller;
    await seller.field("shell.language").selectOption("English");
    await page.getByRole("heading", { name: "Wednesday 4 June 2025" }).waitFor();
    await page.getByText("Sold, not delivered").waitFor();
    await page.reload();
    await page.getByRole("link", { name: "Operator" }).waitFor();
    expect(await page.getAttribute("html", "lang")).to.equal("en");
    expect(seller.complaints).to.eql([]);
  });
});
