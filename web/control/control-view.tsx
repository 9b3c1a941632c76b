import type { VNode } from "preact";
import type { CommunityControl, MemberControl } from "../../server/http/api/control.ts";
import type { Series } from "../charts/plot.ts";
import { SlotChart } from "../charts/slot-chart.tsx";
import { call } from "../service/client.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useSession } from "../service/session.ts";
import { useCommunity, useLocale } from "../shell/community.ts";
import { SignedIn } from "../shell/signed-in.tsx";
import { t } from "../text/language.ts";
import { dayOf } from "../text/locale.ts";
import { number, percent } from "../text/words.ts";
import { Card, Page } from "../ui/card.tsx";
import { Stat } from "../ui/figures.tsx";
import { Empty, Notice } from "../ui/notice.tsx";

const kw = (watts: number): string => `${number(Math.round(Math.abs(watts) / 10) / 100)}\u00a0kW`;

const doing = (watts: number): string =>
  t(`now.battery.${watts > 0 ? "charging" : watts < 0 ? "discharging" : "resting"}`);

export function ControlView(): VNode {
  const { demo } = useCommunity();
  const session = useSession();
  return (
    <Page title={t("view.now")} lead={t(demo ? "now.demoLead" : "now.lead")}>
      {(demo || session) && <Community key={session?.address} />}
      <SignedIn title={t(demo ? "now.signInForBattery" : "now.signIn")}>
        {session?.member ? <Own key={session.member} member={session.member} /> : null}
      </SignedIn>
    </Page>
  );
}

function Community(): VNode {
  const resource = useResource(() => call("GET /api/control"));
  return (
    <Loaded resource={resource}>
      {(control) => (
        <>
          <Flow {...control} />
          <div class="columns level">
            <Prices {...control} />
            <CommunityPlan {...control} />
          </div>
        </>
      )}
    </Loaded>
  );
}

function Flow({ now, day, slot }: CommunityControl): VNode {
  const locale = useLocale();
  if (!now) return <Notice tone="warn">{t("now.noStep")}</Notice>;
  const { priceMicros, measuredHomes: measured, estimatedHomes: estimated } = now;
  if (measured + estimated === 0) return <Notice tone="neutral">{t("now.noHomes")}</Notice>;
  const lead = `${locale.slots(dayOf(day), slot)} · ${t("now.homes", { measured, estimated })}`;
  return (
    <Card title={t("now.flow")} lead={lead}>
      <dl class="stats">
        <Stat label={t("now.price")} note={t("now.perKwh")}>
          {priceMicros === null ? "–" : locale.price(priceMicros)}
        </Stat>
        <Stat label={t("energy.between")}>{kw(now.sharedW)}</Stat>
        <Stat label={t(now.toGridW > 0 ? "energy.toGrid" : "energy.fromGrid")}>
          {kw(now.toGridW + now.fromGridW)}
        </Stat>
        {now.batteriesW !== null && (
          <Stat label={t("now.batteries")} note={doing(now.batteriesW)}>
            {kw(now.batteriesW)}
          </Stat>
        )}
      </dl>
    </Card>
  );
}

function Prices({ day, priceMicros, importMicros, exportMicros }: CommunityControl): VNode {
  const series: Series[] = [
    { label: t("now.price"), colour: "neighbours", shape: "line", values: priceMicros },
    { label: t("prices.charges"), colour: "grid", shape: "line", values: importMicros },
    { label: t("prices.pays"), colour: "grid", shape: "dashed", values: exportMicros },
  ];
  return (
    <Card title={t("now.prices")} lead={t("now.pricesLead")}>
      <SlotChart label={t("now.prices")} day={dayOf(day)} measure="price" series={series} />
    </Card>
  );
}

function CommunityPlan(control: CommunityControl): VNode {
  const isShown = [...control.controlledWh, ...control.plannedWh].some((wh) => wh !== null);
  return (
    <Card title={t("now.plan")} lead={t(isShown ? "now.planLead" : "now.planHidden")}>
      {isShown && <PlanChart label={t("now.plan")} {...control} />}
    </Card>
  );
}

type Draws = Pick<MemberControl, "day" | "controlledWh" | "plannedWh">;

/** What has happened, and from there on what is planned. */
function PlanChart({ label, day, controlledWh, plannedWh }: Draws & { label: string }): VNode {
  const last = controlledWh.findLastIndex((wh) => wh !== null);
  const aheadWh = plannedWh.map((wh, slot) => (slot > last ? wh : null));
  const part = (values: Series["values"], sign: 1 | -1): Series["values"] =>
    values.map((wh) => (wh === null ? null : Math.max(sign * wh, 0)));
  const series: Series[] = [
    { label: t("now.taken"), colour: "grid", shape: "above", values: part(controlledWh, 1) },
    { label: t("now.given"), colour: "neighbours", shape: "below", values: part(controlledWh, -1) },
    { label: t("now.toTake"), colour: "grid-soft", shape: "above", values: part(aheadWh, 1) },
    {
      label: t("now.toGive"),
      colour: "neighbours-soft",
      shape: "below",
      values: part(aheadWh, -1),
    },
  ];
  return <SlotChart label={label} day={dayOf(day)} measure="energy" series={series} />;
}

function Own({ member }: { member: number }): VNode {
  const resource = useResource(() => call("GET /api/members/{member}/control", { member }));
  return (
    <Card title={t("now.yours")}>
      <Loaded resource={resource}>
        {({ now, ...draws }) =>
          now ? (
            <>
              <OwnFigures {...now} />
              <PlanChart label={t("now.yours")} {...draws} />
            </>
          ) : (
            <Empty icon="bolt" title={t("now.noDevice")}>
              {t("now.noDeviceText")}
            </Empty>
          )
        }
      </Loaded>
    </Card>
  );
}

function OwnFigures(now: NonNullable<MemberControl["now"]>): VNode {
  const { mode, batteryW, loadsW, chargePercent } = now;
  return (
    <>
      <Notice tone={mode === "released" || mode === "fallback" ? "warn" : "neutral"}>
        {t(`now.mode.${mode}`)}
      </Notice>
      <dl class="stats">
        {batteryW !== null && (
          <Stat label={t("now.power")} note={doing(batteryW)}>
            {kw(batteryW)}
          </Stat>
        )}
        {chargePercent !== null && (
          <Stat label={t("now.charge")}>{percent(chargePercent, 100)}</Stat>
        )}
        {(loadsW !== 0 || batteryW === null) && <Stat label={t("now.loads")}>{kw(loadsW)}</Stat>}
      </dl>
    </>
  );
}
