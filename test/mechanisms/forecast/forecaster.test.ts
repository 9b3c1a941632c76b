import { expect } from "chai";
import { Calendar, daysBetween, parseDay, weekdayOf } from "../../../server/core/calendar.ts";
import { sum } from "../../../server/core/units.ts";
import { createForecaster } from "../../../server/mechanisms/forecast/forecaster.ts";
import { seededRandom } from "../../../server/mechanisms/random.ts";

const UTC = new Calendar("UTC", 60);
const FIRST = parseDay("2021-02-01");

/** A meter whose `days` map can be edited, filled by `reading(day, clock hour)`. */
function meter(days, reading, calendar = UTC) {
  const readings = new Map(
    days.map((day) => [
      day,
      calendar.clockMinutes(day).map((minutes) => reading(day, minutes / 60)),
    ]),
  );
  const readingsOn = (day) => readings.get(day) ?? Array(calendar.span(day).slots).fill(null);
  return { calendar, readingsOn, days: readings };
}

/** A home that uses far more at weekends, which a median of all days misses. */
function weekendHome(days, calendar = UTC) {
  const random = seededRandom(1);
  const reading = (day, hour) =>
    (weekdayOf(day) >= 5 && hour >= 9 ? 1500 : 400) + random.int(0, 200);
  return meter(daysBetween(FIRST, FIRST + days), reading, calendar);
}

function median(source, lastKnownDay) {
  return source.readingsOn(lastKnownDay).map((_, slot) => {
    const values = daysBetween(lastKnownDay - 13, lastKnownDay).map(
      (day) => source.readingsOn(day)[slot],
    );
    values.sort((a, b) => a - b);
    return Math.round((values[6] + values[7]) / 2);
  });
}

function errorOver(source, days, forecastOf) {
  return sum(
    days.flatMap((day) =>
      forecastOf(day).map((wh, slot) => Math.abs(wh - source.readingsOn(day)[slot])),
    ),
  );
}

describe("forecaster", () => {
  describe("with a short history", () => {
    it("gives nothing without a reading, and repeats a single day", () => {
      const forecaster = createForecaster(meter([FIRST], (_, hour) => 10 * hour - 50));
      expect(forecaster.forecast(FIRST + 1, FIRST - 1)).to.be.undefined;
      expect(forecaster.forecast(FIRST + 40, FIRST + 38)).to.deep.equal(
        [...Array(24).keys()].map((hour) => 10 * hour - 50),
      );
    });

    it("takes the median of the last 14 days that have readings", () => {
      const days = [...daysBetween(FIRST, FIRST + 9), ...daysBetween(FIRST + 40, FIRST + 45)];
      const source = meter(days, (day) => 2 * (day - FIRST));
      expect(createForecaster(source).forecast(FIRST + 47, FIRST + 45)[0]).to.equal(17);
    });

    it("skips missing readings, and orders nothing for a time that has none", () => {
      const reading = (day, hour) => (hour === 1 || (hour === 0 && day > FIRST) ? null : 700);
      const forecast = createForecaster(meter(daysBetween(FIRST, FIRST + 4), reading)).forecast(
        FIRST + 6,
        FIRST + 4,
      );
      expect(forecast.slice(0, 3)).to.deep.equal([700, 0, 700]);
    });

    for (const date of ["2021-03-28", "2021-10-31"]) {
      it(`lines days up by the wall clock around ${date}`, () => {
        const calendar = new Calendar("Europe/Berlin", 15);
        const change = parseDay(date);
        const source = meter(
          daysBetween(change - 3, change + 3),
          (_, hour) => 400 * hour,
          calendar,
        );
        for (const day of [change, change + 2, change + 3]) {
          expect(createForecaster(source).forecast(day, day - 2)).to.deep.equal(
            source.readingsOn(day),
          );
        }
      });
    }
  });

  describe("with a long history", () => {
    const lastWeeks = daysBetween(FIRST + 70, FIRST + 97);

    for (const lead of [2, 8]) {
      it(`learns a weekly habit ${lead} days ahead`, () => {
        const source = weekendHome(100);
        const forecaster = createForecaster(source);
        const ours = errorOver(source, lastWeeks, (day) => forecaster.forecast(day, day - lead));
        expect(ours).to.be.below(
          0.6 * errorOver(source, lastWeeks, (day) => median(source, day - lead)),
        );
      });

      it(`never looks at a reading after the last known day, ${lead} days ahead`, () => {
        const source = weekendHome(100);
        let latest = -Infinity;
        const readingsOn = (day) => {
          latest = Math.max(latest, day);
          return source.readingsOn(day);
        };
        const forecaster = createForecaster({ calendar: UTC, readingsOn });
        for (const day of daysBetween(FIRST, FIRST + 70)) {
          forecaster.forecast(day, day - lead);
          expect(latest).to.equal(day - lead);
        }
      });
    }

    it("learns from the weather, where there is any", () => {
      const random = seededRandom(2);
      const days = daysBetween(FIRST, FIRST + 100);
      const sun = meter(days, () => 0);
      const heat = meter(days, () => 0);
      for (const day of days) {
        sun.days.get(day).fill(random.int(100, 900), 8, 17);
        heat.days.get(day).fill(random.int(20, 36));
      }
      const source = meter(
        days,
        (day, hour) => 100 * heat.readingsOn(day)[hour] - 3 * sun.readingsOn(day)[hour],
      );
      const weatherOn = (day) => ({
        irradianceWm2: sun.readingsOn(day),
        temperatureC: heat.readingsOn(day),
      });
      const [blind, sighted] = [source, { ...source, weatherOn }].map((own) => {
        const forecaster = createForecaster(own);
        return errorOver(source, lastWeeks, (day) => forecaster.forecast(day, day - 2));
      });
      expect(sighted).to.be.below(0.5 * blind);
    });

    it("falls back on the median once that has been doing better", () => {
      const source = weekendHome(100);
      for (const day of daysBetween(FIRST + 70, FIRST + 100)) {
        source.days.get(day).fill(500 + (day % 3));
      }
      const forecaster = createForecaster(source);
      expect(forecaster.forecast(FIRST + 68, FIRST + 66)).not.to.deep.equal(
        median(source, FIRST + 66),
      );
      expect(forecaster.forecast(FIRST + 86, FIRST + 84)).to.deep.equal(median(source, FIRST + 84));
    });

    it("gives the same forecast whatever was asked before", () => {
      const source = weekendHome(260);
      const forecaster = createForecaster(source);
      const random = seededRandom(3);
      const days = [
        ...daysBetween(FIRST + 200, FIRST + 202),
        ...Array.from({ length: 6 }, () => FIRST + random.int(20, 260)),
      ];
      for (const day of days) {
        const lastKnownDay = day - [2, 8][random.int(0, 1)];
        expect(forecaster.forecast(day, lastKnownDay)).to.deep.equal(
          createForecaster(source).forecast(day, lastKnownDay),
        );
      }
    });

    it("takes in a reading that is corrected or arrives late", () => {
      const source = weekendHome(100);
      const late = source.days.get(FIRST + 33);
      source.days.delete(FIRST + 33);
      const forecaster = createForecaster(source);
      const edits = [
        () => source.days.set(FIRST + 33, late),
        () => source.days.get(FIRST + 40).fill(9000),
      ];
      for (const edit of edits) {
        const before = forecaster.forecast(FIRST + 96, FIRST + 94);
        edit();
        const after = forecaster.forecast(FIRST + 96, FIRST + 94);
        expect(after).not.to.deep.equal(before);
        expect(after).to.deep.equal(createForecaster(source).forecast(FIRST + 96, FIRST + 94));
      }
    });

    it("gives whole Wh for every slot through gaps and a clock change", () => {
      const calendar = new Calendar("Europe/Berlin", 15);
      const source = weekendHome(65, calendar);
      const random = seededRandom(4);
      for (const [day, readings] of source.days) {
        readings[calendar.clockMinutes(day).indexOf(345)] = null;
        const from = random.int(0, 90);
        readings.fill(null, from, from + random.int(0, 30));
      }
      const forecaster = createForecaster(source);
      for (const day of daysBetween(FIRST + 50, FIRST + 65)) {
        const forecast = forecaster.forecast(day, day - 2);
        expect(forecast).to.have.length(calendar.span(day).slots);
        expect(forecast.every(Number.isInteger)).to.be.true;
        expect(forecast[calendar.clockMinutes(day).indexOf(345)]).to.equal(0);
      }
    });
  });
});
