import type { VNode } from "preact";
import type { Day } from "../../server/core/calendar.ts";
import { ascendingDays, useDays } from "../service/days.ts";
import { Loaded } from "../service/resource.tsx";
import { t } from "../text/language.ts";
import { dayOf, longDay } from "../text/locale.ts";
import { dayState } from "../text/terms.ts";
import { Page } from "../ui/card.tsx";
import { DayPicker, useChosenDay } from "../ui/day-picker.tsx";
import { Badge, Empty } from "../ui/notice.tsx";
import { useCommunity } from "./community.ts";

interface DayPageProps {
  title: string;
  Content(props: { day: Day }): VNode;
}

/** A view of any one day that has a tariff. It opens on the last one that is settled. */
export function DayPage({ title, Content }: DayPageProps): VNode {
  const { lastSettled } = useCommunity();
  const resource = useDays();
  const summaries = resource.data ?? [];
  const days = ascendingDays(summaries);
  const day = useChosenDay(days, lastSettled ? dayOf(lastSettled) : days[0]);
  const summary = summaries.find((each) => dayOf(each.day) === day);
  if (day === undefined || !summary) {
    return (
      <Page title={title}>
        <Loaded resource={resource}>
          {() => (
            <div class="panel">
              <Empty icon="clock" title={t("days.none")}>
                {t("days.noneText")}
              </Empty>
            </div>
          )}
        </Loaded>
      </Page>
    );
  }
  const lead = (
    <span class="row">
      {longDay(day)} <Badge {...dayState(summary.state)} />
    </span>
  );
  return (
    <Page title={title} lead={lead} aside={<DayPicker days={days} day={day} />}>
      <Content key={day} day={day} />
    </Page>
  );
}
