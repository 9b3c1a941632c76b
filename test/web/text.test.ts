import { expect } from "chai";
import fc from "fast-check";
import { SiweMessage } from "siwe";
import { parseDay } from "../../server/core/calendar.ts";
import { CommonwattError } from "../../server/core/errors.ts";
import { explain } from "../../web/text/explain.ts";
import { Locale } from "../../web/text/locale.ts";
import { asTyped, FieldError, parseAmount, parseKwh, parsePrice } from "../../web/text/parse.ts";
import { signInMessage } from "../../web/wallet/sign-in-message.ts";

const localeOf = (currency) => new Locale({ timezone: "Europe/Berlin", currency, slotMinutes: 60 });
const berlin = localeOf("EUR");

describe("what members type", () => {
  it("is read exactly, with a point or a comma", () => {
    expect(parseKwh("energy", " 1.005 ")).to.equal(1005);
    expect(parseKwh("energy", "0,125")).to.equal(125);
    expect(parsePrice("price", "-.07")).to.equal(-70_000);
    expect(parseAmount("amount", "9007199254.740993")).to.equal(9_007_199_254_740_993n);
  });

  const refusals = {
    "": "Enter a number",
    ".": "Enter a number",
    "1e3": "Enter a number",
    "1.000,5": "Enter a number",
    "1,000": "Write 1000 or 1.000",
    "0.0001": "at most 3 decimals",
    0: "more than zero",
    "-2": "more than zero",
    "1000000.001": "too large",
  };
  for (const [text, cause] of Object.entries(refusals)) {
    it(`refuses "${text}" as an amount of energy`, () => {
      expect(() => parseKwh("energy", text)).to.throw(FieldError, cause);
    });
  }

  it("reads back any price that a form was filled with", () => {
    const prices = fc.integer({ min: 1 - 2 ** 31, max: 2 ** 31 - 1 });
    fc.assert(fc.property(prices, (price) => parsePrice("price", asTyped(price)) === price));
  });
});

describe("the community's locale", () => {
  it("shows money in its currency, official or not", () => {
    expect(berlin.money(-1_234_565_000n)).to.equal("−€1,234.57");
    expect(berlin.money("-0.004000")).to.equal("€0.00");
    expect(localeOf("GBP").price(173_000)).to.equal("£0.173");
    expect(localeOf("CREDITS").money("2.500000")).to.equal("CREDITS\u00a02.50");
  });

  it("names each slot of the days on which the clocks change", () => {
    const spring = berlin.slotEdges(parseDay("2025-03-30"));
    const autumn = berlin.slotEdges(parseDay("2025-10-26"));
    expect(spring.slice(0, 4)).to.deep.equal(["00:00", "01:00", "03:00", "04:00"]);
    expect(autumn.slice(1, 5)).to.deep.equal(["01:00", "02:00", "02:00 (again)", "03:00"]);
    expect([spring.length, autumn.length, autumn.at(-1)]).to.deep.equal([24, 26, "24:00"]);
  });
});

describe("an explanation", () => {
  it("gives a contract's deadline in the community's time", () => {
    const closed = new CommonwattError("trading for that day closed at 2025-06-02 22:30 UTC");
    expect(explain(closed, berlin).text).to.equal(
      "Trading for that day closed at Tue 3 Jun, 00:30.",
    );
  });

  it("tells a wallet's no from a failure, however the wallet wraps it", () => {
    expect(explain({ code: 4001 }).declined).to.equal(true);
    const wrapped = { code: -32603, data: { originalError: { code: 4001 } } };
    expect(explain(wrapped).declined).to.equal(true);
    expect(explain({ code: -32002, message: "Request of type…" })).to.deep.equal({
      text: "Your wallet is already asking you something. Open it to answer.",
      declined: false,
    });
    expect(explain({ code: -32000, message: "insufficient funds for gas" }).text).to.include("fee");
  });
});

describe("the sign-in message", () => {
  const request = {
    site: new URL("https://energy.example:8443/"),
    address: "0xC02aaA39b223FE8D0A0e5C4F27eAD9083C756Cc2",
    chainId: 10,
    nonce: "0123456789abcdef",
  };

  it("follows EIP-4361, and is bound to the page's own site", () => {
    expect(new SiweMessage(signInMessage(request))).to.include({
      domain: "energy.example:8443",
      uri: "https://energy.example:8443",
      address: request.address,
      chainId: 10,
      nonce: request.nonce,
    });
  });

  it("lets the service add no words of its own through the nonce", () => {
    const nonce = "12345678\nResources:\n- https://other.example";
    expect(() => signInMessage({ ...request, nonce })).to.throw("will not sign");
  });
});
