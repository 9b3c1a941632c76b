import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { daysBetween, formatDay } from "../../server/core/calendar.ts";
import type { DayTariff } from "../../server/core/tariff.ts";
import type { PriceMicros } from "../../server/core/units.ts";
import type { Publication, TariffDraft } from "../../server/http/api/operator.ts";
import { PriceChart } from "../market/price-chart.tsx";
import { call } from "../service/client.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useCommunity, useLocale } from "../shell/community.ts";
import { PeriodFields } from "../statements/period.tsx";
import { t } from "../text/language.ts";
import { dayOf, shortDay } from "../text/locale.ts";
import { ifValid, parsePeriod } from "../text/parse.ts";
import { Card } from "../ui/card.tsx";
import { DayPicker, useChosenDay } from "../ui/day-picker.tsx";
import { Fact } from "../ui/figures.tsx";
import { Notice } from "../ui/notice.tsx";
import { SlotRangeFields } from "../ui/slot-range.tsx";
import { Form } from "../ui/task.tsx";
import { asOperator } from "./actions.ts";
import { PriceFields, readPrices } from "./price-fields.tsx";
import type { PriceForm, Typed } from "./price-fields.tsx";
import { TariffChanges } from "./tariff-changes.tsx";

const DAYS_AHEAD = 62;

export function Tariff(): VNode {
  const today = dayOf(useCommunity().today);
  const days = daysBetween(today, today + DAYS_AHEAD);
  const day = useChosenDay(days, today + 2)!;
  const resource = useResource(async () => {
    const date = { day: formatDay(day) };
    const draft = await call("GET /api/tariff-drafts/{day}", date);
    if (!draft.differs) return draft;
    // Changes start from what is published. On a slope, a cleared day is frozen anyway.
    return { ...draft, tariff: (await call("GET /api/days/{day}", date)).tariff };
  }, [day]);
  return (
    <div class="columns wide-last">
      <div class="stack">
        <TariffChanges />
        <FromFile today={today} />
      </div>
      <Card
        title={t("tariff.title")}
        lead={t("tariff.lead")}
        aside={<DayPicker days={days} day={day} />}
      >
        <Loaded resource={resource}>{(draft) => <Editor key={day} draft={draft} />}</Loaded>
      </Card>
    </div>
  );
}

function standingOf({ published, frozen, differs }: TariffDraft): string {
  if (!published) return t("tariff.unpublished");
  const source = t(differs ? "tariff.differs" : "tariff.asFile");
  return `${source} ${t(frozen ? "tariff.final" : "tariff.replaceable")}`;
}

function Editor({ draft }: { draft: TariffDraft }): VNode {
  const locale = useLocale();
  const day = dayOf(draft.day);
  const [range, setRange] = useState({ from: 0, until: draft.tariff.slots });
  const [typed, setTyped] = useState<Typed>({});
  const { importMicros, exportMicros } = draft.tariff;
  const { currency } = useCommunity();
  const usual = Math.max(...importMicros, ...exportMicros);
  const form: PriceForm = { names: ["import", "export"], typed, currency, usual };
  const changed = (prices: readonly PriceMicros[], price?: PriceMicros): readonly PriceMicros[] =>
    price === undefined ? prices : [...prices].fill(price, range.from, range.until);
  const edited = (): DayTariff => {
    const prices = readPrices(form);
    return {
      ...draft.tariff,
      day,
      importMicros: changed(importMicros, prices.import),
      exportMicros: changed(exportMicros, prices.export),
    };
  };
  const tariff = ifValid(edited) ?? draft.tariff;

  return (
    <>
      <Notice tone={draft.published ? "good" : "neutral"}>{standingOf(draft)}</Notice>
      <PriceChart info={{ day: draft.day, tariff, books: [] }} />
      {!draft.frozen && (
        <Form
          submit={t(draft.published ? "tariff.replace" : "tariff.publish")}
          work={async (means) => {
            const meant = edited();
            await (await asOperator(means)).publishTariff(meant, draft.rules);
            return t("tariff.published", { day: shortDay(day) });
          }}
        >
          <h3>{t("tariff.change")}</h3>
          <SlotRangeFields day={day} range={range} onChange={setRange} />
          <PriceFields
            form={form}
            locale={locale}
            onChange={(change) => setTyped({ ...typed, ...change })}
          />
          <dl class="facts">
            <Fact label={t("tariff.rules")}>
              {draft.rules.sharing}, {draft.rules.market}
            </Fact>
            <Fact label={t("tariff.fees")}>
              {t("tariff.feesAre", {
                shared: locale.price(tariff.sharingFeeMicros),
                traded: locale.price(tariff.tradeFeeMicros),
              })}
            </Fact>
            {tariff.slopeMicros !== 0 && (
              <Fact label={t("tariff.slope")}>{locale.exactPrice(tariff.slopeMicros)}</Fact>
            )}
          </dl>
        </Form>
      )}
    </>
  );
}

function FromFile({ today }: { today: number }): VNode {
  const [period, setPeriod] = useState({ from: formatDay(today + 2), to: formatDay(today + 8) });
  const [result, setResult] = useState<Publication | undefined>(undefined);
  const publish = async (): Promise<void> => {
    setResult(undefined);
    setResult(await call("POST /api/tariffs", {}, parsePeriod(period.from, period.to)));
  };
  return (
    <Card title={t("tariff.fromFile")} lead={t("tariff.fromFileLead")}>
      <Form submit={t("tariff.publishDays")} work={publish}>
        <PeriodFields period={period} onChange={(change) => setPeriod({ ...period, ...change })} />
      </Form>
      {result && (
        <Notice
          tone={result.skipped.length > 0 ? "info" : "good"}
          title={t("tariff.daysPublished", { n: result.published.length })}
        >
          {result.skipped.map(({ day, reason }) => (
            <p>
              {shortDay(dayOf(day))}: {reason}.
            </p>
          ))}
        </Notice>
      )}
    </Card>
  );
}
