import { expect } from "chai";
import { formatDay, parseDay } from "../../server/core/calendar.ts";
import { oneDayEach, partsOf, stretchAround } from "../../web/member/spans.ts";

describe("a member's week, month and year", () => {
  const around = (span, date) => Object.values(stretchAround(span, parseDay(date))).map(formatDay);

  it("follow the calendar, with weeks from Monday", () => {
    expect(around("week", "2025-01-05")).to.eql(["2024-12-30", "2025-01-05"]);
    expect(around("week", "2025-01-06")).to.eql(["2025-01-06", "2025-01-12"]);
    expect(around("month", "2024-02-10")).to.eql(["2024-02-01", "2024-02-29"]);
    expect(partsOf("year", stretchAround("year", parseDay("2024-12-31")))).to.have.length(12);
  });

  it("are offered only where there is a bill", () => {
    const days = ["2025-01-03", "2025-01-20", "2025-03-01", "2025-03-02"].map(parseDay);
    expect(oneDayEach("month", days, days[0]).map(formatDay)).to.eql(["2025-01-03", "2025-03-02"]);
  });
});
