import { expect } from "chai";
import { onceFree } from "../../server/disk/in-use.ts";
import { reasonToWait, retryAfterMs } from "../../server/network/refusals.ts";

describe("an endpoint's refusal", () => {
  const waits = (code, message) =>
    [false, true].map((wide) => !!reasonToWait({ code, message }, wide));

  it("is waited out if it is a rate limit or a lag", () => {
    expect(waits(-32007, "15/second")).to.eql([true, true]);
    expect(waits(-32005, "project ID request rate exceeded")).to.eql([true, true]);
    expect(waits(-32000, "header not found")).to.eql([true, true]);
  });

  it("narrows a range of logs if it may be about the range", () => {
    expect(waits(-32005, "limit exceeded")).to.eql([true, false]);
    expect(waits(-32000, "invalid block range params")).to.eql([true, false]);
  });

  it("is final if a contract said it, or the data is gone", () => {
    expect(waits(3, "execution reverted: rate limit")).to.eql([false, false]);
    expect(waits(4444, "pruned history unavailable")).to.eql([false, false]);
  });

  it("may name its wait in seconds or as a date", () => {
    const now = Date.UTC(1999, 11, 31, 23, 59, 0);
    const headers = [
      "120",
      "Fri, 31 Dec 1999 23:59:59 GMT",
      "Thu, 30 Dec 1999 00:00:00 GMT",
      "soon",
      null,
    ];
    expect(headers.map((header) => retryAfterMs(header, now))).to.eql([120_000, 59_000, 0, 0, 0]);
  });
});

describe("a file that something else has open", () => {
  it("is replaced once it is free, and no other failure is tried again", () => {
    const failures = [
      { code: "EPERM", syscall: "rename" },
      { code: "EBUSY", syscall: "rename" },
    ];
    const write = () => {
      if (failures.length > 0) throw Object.assign(new Error("refused"), failures.shift());
    };
    onceFree(write);
    expect(failures).to.eql([]);
    failures.push({ code: "EACCES", syscall: "open" });
    expect(() => onceFree(write)).to.throw("refused");
  });
});
