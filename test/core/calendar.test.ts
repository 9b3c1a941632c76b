import { expect } from "chai";
import fc from "fast-check";
import { Calendar, endOf, formatDay, parseDay, weekdayOf } from "../../server/core/calendar.ts";

const ZONES = ["Europe/Berlin", "America/Santiago", "Pacific/Auckland", "Asia/Kathmandu", "UTC"];

describe("the calendar", () => {
  it("gives a day 23, 24 or 25 hours", () => {
    const calendar = new Calendar("Europe/Berlin", 15);
    const slots = (date) => calendar.span(parseDay(date)).slots;
    expect(["2025-03-30", "2025-03-31", "2025-10-26"].map(slots)).to.eql([92, 96, 100]);
    expect(calendar.span(parseDay("2025-10-26")).start).to.equal(Date.UTC(2025, 9, 25, 22) / 1000);
  });

  it("shows the skipped and the repeated hour on the wall", () => {
    const calendar = new Calendar("Europe/Berlin", 60);
    const hours = (date) => calendar.clockMinutes(parseDay(date)).map((minutes) => minutes / 60);
    expect(hours("2025-03-30").slice(0, 4)).to.eql([0, 1, 3, 4]);
    expect(hours("2025-10-26").slice(0, 5)).to.eql([0, 1, 2, 2, 3]);
  });

  it("puts every instant in the day that Intl names", () => {
    const instants = fc.integer({ min: 1.2e9, max: 2e9 });
    fc.assert(
      fc.property(fc.constantFrom(...ZONES), instants, (timeZone, instant) => {
        const calendar = new Calendar(timeZone, 15);
        const span = calendar.span(calendar.dayOf(instant));
        const date = new Date(instant * 1000).toLocaleDateString("sv", { timeZone });
        expect(formatDay(span.day)).to.equal(date);
        expect(instant).to.be.within(span.start, endOf(span) - 1);
      }),
    );
  });

  it("reads only dates that exist", () => {
    expect(weekdayOf(parseDay("2024-02-29"))).to.equal(3);
    for (const text of ["2025-02-29", "2025-13-01", "2025-6-2", "02.06.2025", ""]) {
      expect(parseDay(text), text).to.equal(undefined);
    }
  });
});
