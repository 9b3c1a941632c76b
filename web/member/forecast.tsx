import type { VNode } from "preact";
import type { Day } from "../../server/core/calendar.ts";
import type { Wh } from "../../server/core/units.ts";
import type { Forecast } from "../../server/http/api/account.ts";
import type { Series } from "../charts/plot.ts";
import { SlotChart } from "../charts/slot-chart.tsx";
import { call } from "../service/client.ts";
import { useResource } from "../service/resource.tsx";
import { useSession } from "../service/session.ts";
import { useLocale } from "../shell/community.ts";
import { SignInButton } from "../shell/signed-in.tsx";
import { t } from "../text/language.ts";
import { dayOf } from "../text/locale.ts";
import { rich } from "../text/rich.tsx";
import { kwh } from "../text/words.ts";
import { Card } from "../ui/card.tsx";
import { Notice } from "../ui/notice.tsx";
import type { SlotRange } from "../ui/slot-range.tsx";
import { TaskProblem, useTask } from "../ui/task.tsx";
import { roomFor, suggest } from "./suggestion.ts";

/** Undefined until the member has signed in and it has loaded. They can order without it. */
export function useForecast(member: number, day: string): Forecast | undefined {
  const isSignedIn = useSession() !== undefined;
  const load = async (): Promise<Forecast | undefined> =>
    isSignedIn ? call("GET /api/members/{member}/forecasts/{day}", { member, day }) : undefined;
  return useResource(load, [day, isSignedIn]).data;
}

interface SuggestionProps {
  day: Day;
  side: "offer" | "bid";
  forecast: Forecast | undefined;
  onTake(range: SlotRange, wh: Wh): void;
}

export function Suggestion({ day, side, forecast, onTake }: SuggestionProps): VNode | null {
  const locale = useLocale();
  if (!useSession()) return <SignInForSuggestion />;
  if (!forecast) return null;
  const room = roomFor(side, forecast);
  const best = room && suggest(room);
  if (!best) {
    return <Notice tone="neutral">{t(room ? `forecast.nothing.${side}` : "forecast.none")}</Notice>;
  }
  const { range, wh } = best;
  const take = (
    <button type="button" class="button compact" onClick={() => onTake(range, wh)}>
      {t("forecast.take")}
    </button>
  );
  const time = locale.slots(day, range.from, range.until - 1);
  return (
    <Notice tone="info" action={take}>
      {rich(`forecast.suggest.${side}`, { energy: kwh(wh), time })}
    </Notice>
  );
}

function SignInForSuggestion(): VNode {
  const task = useTask();
  return (
    <>
      <Notice tone="neutral" action={<SignInButton task={task} look="compact" />}>
        {t("forecast.signIn")}
      </Notice>
      <TaskProblem task={task} />
    </>
  );
}

export function ForecastCard({ forecast }: { forecast: Forecast | undefined }): VNode | null {
  if (!forecast?.netWh) return null;
  const { day, netWh } = forecast;
  const part = (sign: 1 | -1): Wh[] => netWh.map((net) => Math.max(sign * net, 0));
  const series: Series[] = [
    { label: t("forecast.need"), colour: "grid", shape: "above", values: part(1) },
    { label: t("forecast.spare"), colour: "own", shape: "below", values: part(-1) },
  ];
  return (
    <Card title={t("forecast.title")} lead={t("forecast.lead")}>
      <SlotChart label={t("forecast.title")} day={dayOf(day)} measure="energy" series={series} />
    </Card>
  );
}
