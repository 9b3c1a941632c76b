import { expect } from "chai";
import { Interface } from "ethers";
import fc from "fast-check";
import { readFileSync } from "node:fs";
import { SiweMessage } from "siwe";
import { asReverted } from "../../server/client/contracts/reverts.ts";
import { parseDay } from "../../server/core/calendar.ts";
import { failureOf, Refused } from "../../server/http/failures.ts";
import { ServiceError } from "../../web/service/client.ts";
import { explain } from "../../web/text/explain.ts";
import { speak } from "../../web/text/language.ts";
import { Locale, longDay } from "../../web/text/locale.ts";
import {
  asTyped,
  asTypedKwh,
  FieldError,
  parseAmount,
  parseKwh,
  parsePrice,
} from "../../web/text/parse.ts";
import { kwh } from "../../web/text/words.ts";
import { signInMessage } from "../../web/wallet/sign-in-message.ts";

const localeOf = (currency) => new Locale({ timezone: "Europe/Berlin", currency, slotMinutes: 60 });
const berlin = localeOf("EUR");

/** The page speaks one language, in a browser that is set to the same or another. */
function reader(page, browser) {
  speak(page, JSON.parse(readFileSync(`messages/${page}.json`, "utf8")));
  Object.defineProperty(navigator, "language", { value: browser, configurable: true });
}

function startInEnglish() {
  beforeEach(() => reader("en", "en-GB"));
  after(() => reader("en", "en-GB"));
}

const READERS = [
  ["en", "en-GB"],
  ["en", "de-AT"],
  ["de", "de-DE"],
  ["de", "en-US"],
];

describe("what members type", () => {
  startInEnglish();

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
    "1.00,5": "Enter a number",
    "1.000.5": "Enter a number",
    "1,000": "Write 1000 or 1,",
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

  it("is never taken for a thousandth of what a German reader meant", () => {
    reader("de", "de-DE");
    expect(() => parseAmount("amount", "1.000")).to.throw(FieldError, "1000 oder 1,");
    expect(() => parseKwh("energy", "12.500")).to.throw(FieldError, "12500 oder 12,5,");
    expect(parseKwh("energy", "1,005")).to.equal(1005);
    reader("en", "de-AT");
    expect(() => parsePrice("price", "1.005")).to.throw(FieldError, "1005 or 1.0050,");
    expect(parseKwh("energy", "1.0050")).to.equal(1005);
  });

  it("may mark thousands where that can mean nothing else", () => {
    for (const [page, browser] of READERS) {
      reader(page, browser);
      for (const text of ["1.000,50", "1,000.50", "1\u00a0000,5", "1'000.5", "1000,500"]) {
        expect(parseAmount("amount", text), text).to.equal(1_000_500_000n);
      }
      expect(parseAmount("amount", "2.000.000")).to.equal(2_000_000_000_000n);
    }
  });

  it("reads back whatever a form was filled with, for every reader", () => {
    const wh = fc.integer({ min: 1, max: 2_000_000 });
    const prices = fc.oneof(
      fc.integer({ min: 1 - 2 ** 31, max: 2 ** 31 - 1 }),
      wh.map((n) => n * 1000),
    );
    for (const [page, browser] of READERS) {
      reader(page, browser);
      fc.assert(fc.property(prices, (price) => parsePrice("price", asTyped(price)) === price));
      fc.assert(fc.property(wh, (energy) => parseKwh("energy", asTypedKwh(energy)) === energy));
    }
  });
});

describe("the community's locale", () => {
  startInEnglish();

  it("writes money, energy and dates as the page's language does", () => {
    const shown = () => [berlin.money("1234.829479"), kwh(12_500), longDay(parseDay("2025-03-03"))];
    expect(shown()).to.eql(["€1,234.83", "12.5\u00a0kWh", "Monday 3 March 2025"]);
    reader("de", "de-DE");
    expect(shown()).to.eql(["1.234,83\u00a0€", "12,5\u00a0kWh", "Montag, 3. März 2025"]);
  });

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
  startInEnglish();

  function reverted(signature, args) {
    const errors = new Interface([`error ${signature}`]);
    return asReverted({ data: errors.encodeErrorResult(signature, args) });
  }

  function throughService(thrown) {
    const { status, error } = failureOf(thrown);
    return new ServiceError(status, JSON.parse(JSON.stringify(error)));
  }

  it("gives a contract's deadline in the community's time, from a wallet or the service", () => {
    const closed = reverted("GateClosed(uint256)", [Date.parse("2025-06-02T22:30Z") / 1000]);
    for (const error of [closed, throughService(closed)]) {
      reader("en", "en-GB");
      expect(explain(error, berlin).text).to.include("closed at Tue 3 Jun, 00:30.");
      reader("de", "de-DE");
      expect(explain(error, berlin).text).to.include("war am Di., 3. Juni, 00:30.");
    }
  });

  it("words the service's refusals by their reason, or else by their code", () => {
    const said = (...refusal) => explain(throughService(new Refused(...refusal)), berlin).text;
    expect(said("forbidden", "only the operator may")).to.equal("Only the operator may.");
    reader("de", "de-DE");
    expect(said("forbidden", "only the operator may")).to.equal(
      "Dafür fehlt Ihnen die Berechtigung.",
    );
    expect(said("conflict", "a member already", "AlreadyMember")).to.include("bereits Mitglied");
    expect(said("bad-request", "a.csv:3: no date")).to.include("angenommen. a.csv:3: no date.");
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
