import { expect } from "chai";
import { spawnSync } from "node:child_process";
import { ROUTES } from "../../server/http/api/routes.ts";
import { failureOf } from "../../server/http/failures.ts";
import { describeApi } from "../../server/http/openapi.ts";
import { portablePattern } from "../../server/http/portable-pattern.ts";
import { isSignedBy } from "../../server/http/wallet-signature.ts";

describe("the patterns of the OpenAPI document", () => {
  const patterns = new Set();
  JSON.stringify(describeApi(Object.entries(ROUTES), "session"), (key, value) => {
    if (key === "pattern" && typeof value === "string") patterns.add(value);
    return value;
  });

  it("use nothing that Python's or Go's expressions lack", () => {
    expect(patterns.size).to.be.above(5);
    for (const pattern of patterns) expect(pattern).not.to.match(/\\[pPuk1-9]|\(\?[=!<]/);
  });

  it("compile in Python, where that is installed", function () {
    const script = "import json, re, sys; [re.compile(p) for p in json.load(sys.stdin)]";
    const input = JSON.stringify([...patterns]);
    const { error, status, stderr } = spawnSync("python3", ["-c", script], { input });
    if (error) this.skip();
    expect(status, String(stderr)).to.equal(0);
  });

  it("keep their meaning, or are left out", () => {
    const original = /^\P{Cc}*$/u;
    const portable = new RegExp(portablePattern(original.source));
    for (let point = 0; point < 0x300; point++) {
      const text = String.fromCodePoint(point);
      expect(portable.test(text), `${point}`).to.equal(original.test(text));
    }
    for (const { source } of [/^(?!\/).+$/, /^\p{L}+$/u, /[a\P{Cc}]/u, /(a)\1/]) {
      expect(portablePattern(source), source).to.equal(undefined);
    }
    expect(portablePattern(String.raw`^\(?\d+(?:\.\d+)?$`)).to.equal(
      String.raw`^\(?\d+(?:\.\d+)?$`,
    );
  });
});

describe("the signature of a smart wallet that is not deployed", () => {
  it("is refused with what to do", async () => {
    const signature = `0x${"00".repeat(96)}${"6492".repeat(16)}`;
    const refused = isSignedBy({}, `0x${"1".repeat(40)}`, `0x${"2".repeat(64)}`, signature);
    const { status, error } = await refused.catch(failureOf);
    expect([status, error.reason]).to.eql([403, "WalletNotDeployed"]);
  });
});
