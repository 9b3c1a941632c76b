import type { VNode } from "preact";
import type { Day } from "../../server/core/calendar.ts";
import { useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { Select } from "./fields.tsx";

/** Slots `from` up to, but not including, `until`. */
export interface SlotRange {
  from: number;
  until: number;
}

interface SlotRangeProps {
  day: Day;
  range: SlotRange;
  onChange(range: SlotRange): void;
}

/** Two times of one day. Moving the start past the end takes the end along. */
export function SlotRangeFields({ day, range, onChange }: SlotRangeProps): VNode {
  const times = useLocale()
    .slotEdges(day)
    .map((label, value) => ({ label, value }));
  const { from, until } = range;
  const startAt = (start: number): void => {
    const end = start < until ? until : Math.min(start + until - from, times.length - 1);
    onChange({ from: start, until: end });
  };
  return (
    <div class="pair">
      <Select
        label={t("common.from")}
        options={times.slice(0, -1)}
        value={from}
        onChange={startAt}
      />
      <Select
        label={t("common.until")}
        options={times.slice(from + 1)}
        value={until}
        onChange={(end) => onChange({ from, until: end })}
      />
    </div>
  );
}
