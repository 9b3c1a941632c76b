import type { VNode } from "preact";
import type { Day } from "../../server/core/calendar.ts";
import { goTo, useRoute } from "../shell/router.ts";
import { t } from "../text/language.ts";
import { datedDay } from "../text/locale.ts";
import { Icon } from "./icon.tsx";

/** The day in the page's address if it is one of these, or else the fallback. */
export function useChosenDay(days: readonly Day[], fallback: Day | undefined): Day | undefined {
  const { day } = useRoute();
  return day !== undefined && days.includes(day) ? day : fallback;
}

interface DayPickerProps {
  days: readonly Day[];
  day: Day;
  /** For days that stand for something longer, such as their month. */
  label?: string;
  name?(day: Day): string;
}

/** Steps through ascending days, and keeps the choice in the page's address. */
export function DayPicker({
  days,
  day,
  label = t("common.day"),
  name = datedDay,
}: DayPickerProps): VNode {
  const route = useRoute();
  const index = days.indexOf(day);
  const choose = (at: number): void => {
    if (days[at] !== undefined) goTo({ ...route, day: days[at] });
  };
  const step = (by: number, direction: string): VNode => (
    <button
      type="button"
      class="button quiet"
      aria-label={direction}
      aria-disabled={days[index + by] === undefined}
      onClick={() => choose(index + by)}
    >
      <Icon name={by < 0 ? "left" : "right"} />
    </button>
  );
  return (
    <div class="control stepper">
      {step(-1, t("dayPicker.earlier"))}
      <select aria-label={label} onChange={(event) => choose(event.currentTarget.selectedIndex)}>
        {days.map((each) => (
          <option selected={each === day}>{name(each)}</option>
        ))}
      </select>
      {step(1, t("dayPicker.later"))}
    </div>
  );
}
