import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { formatDay } from "../../server/core/calendar.ts";
import type { Day } from "../../server/core/calendar.ts";
import { call } from "../service/client.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { goTo, useRoute } from "../shell/router.ts";
import { t } from "../text/language.ts";
import { datedDay, dayRange, longMonth, yearOf } from "../text/locale.ts";
import { Card } from "../ui/card.tsx";
import { DayPicker, useChosenDay } from "../ui/day-picker.tsx";
import { Segments } from "../ui/fields.tsx";
import { useMemberDay } from "./billed-day.ts";
import { DayChart } from "./day-chart.tsx";
import { Savings } from "./savings.tsx";
import { oneDayEach, SPANS, stretchAround } from "./spans.ts";
import type { Span } from "./spans.ts";
import { UsageChart } from "./usage-chart.tsx";
import type { Topic } from "./usage-chart.tsx";

const NAMES: Record<Span, (day: Day) => string> = {
  day: datedDay,
  week: (day) => dayRange(stretchAround("week", day)),
  month: longMonth,
  year: yearOf,
};

/** A member's day, week, month or year, at an address such as `#/member/week/2025-06-02`. */
export function History({ member, days }: { member: number; days: readonly Day[] }): VNode {
  const route = useRoute();
  const span = SPANS.find((each) => each === route.tab) ?? "day";
  const day = useChosenDay(days, days.at(-1))!;
  return (
    <Card title={t(`history.title.${span}`)}>
      <div class="span-picker">
        <Segments
          label={t("history.span")}
          options={SPANS.map((value) => ({ value, label: t(`history.${value}`) }))}
          value={span}
          onChange={(tab) => goTo({ ...route, tab })}
        />
        <DayPicker
          days={oneDayEach(span, days, day)}
          day={day}
          label={t(`history.${span}`)}
          name={NAMES[span]}
        />
      </div>
      {span === "day" ? (
        <OneDay member={member} day={day} />
      ) : (
        <Longer member={member} span={span} day={day} />
      )}
    </Card>
  );
}

function OneDay({ member, day }: { member: number; day: Day }): VNode {
  return (
    <Loaded resource={useMemberDay(member, day)}>
      {(data) => (
        <>
          <DayChart data={data} />
          <p class="small muted">{t("energy.aboveAndBelow")}</p>
        </>
      )}
    </Loaded>
  );
}

function Longer(props: { member: number; span: Exclude<Span, "day">; day: Day }): VNode {
  const { member, span, day } = props;
  const stretch = stretchAround(span, day);
  const period = { from: formatDay(stretch.from), to: formatDay(stretch.to) };
  const by = span === "year" ? "month" : "day";
  const resource = useResource(
    () => call("GET /api/members/{member}/usage", { member, ...period, by }),
    [period, by],
  );
  const [topic, setTopic] = useState<Topic>("energy");
  return (
    <Loaded resource={resource}>
      {({ total, items }) => (
        <>
          {total && <Savings usage={total} />}
          <UsageChart
            span={span}
            stretch={stretch}
            items={items}
            topic={topic}
            onTopic={setTopic}
          />
        </>
      )}
    </Loaded>
  );
}
