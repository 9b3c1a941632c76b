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
import { dayOf, shortDay } from "../text/locale.ts";
import { ifValid, parsePeriod, parsePrice } from "../text/parse.ts";
import { count } from "../text/words.ts";
import { Card } from "../ui/card.tsx";
import { DayPicker, useChosenDay } from "../ui/day-picker.tsx";
import { TextField } from "../ui/fields.tsx";
import { Fact } from "../ui/figures.tsx";
import { Notice } from "../ui/notice.tsx";
import { SlotRangeFields } from "../ui/slot-range.tsx";
import { Form } from "../ui/task.tsx";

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
    <div class="columns wide-first">
      <Card
        title="A day's tariff"
        lead="Your wallet publishes exactly what the chart shows."
        aside={<DayPicker days={days} day={day} />}
      >
        <Loaded resource={resource}>{(draft) => <Editor key={day} draft={draft} />}</Loaded>
      </Card>
      <FromFile today={today} />
    </div>
  );
}

function standingOf({ published, frozen, differs }: TariffDraft): string {
  if (!published) return "Not published yet. These prices are from the community file.";
  const source = differs
    ? "with other prices than the community file's"
    : "as the community file has it";
  return `Published ${source}. ${frozen ? "It is final." : "It can be replaced until trading on it closes."}`;
}

function Editor({ draft }: { draft: TariffDraft }): VNode {
  const locale = useLocale();
  const day = dayOf(draft.day);
  const [range, setRange] = useState({ from: 0, until: draft.tariff.slots });
  const [imports, setImports] = useState("");
  const [exports, setExports] = useState("");
  const changed = (
    field: string,
    text: string,
    prices: readonly PriceMicros[],
  ): readonly PriceMicros[] =>
    text.trim() === ""
      ? prices
      : [...prices].fill(parsePrice(field, text), range.from, range.until);
  const edited = (): DayTariff => ({
    ...draft.tariff,
    day,
    importMicros: changed("imports", imports, draft.tariff.importMicros),
    exportMicros: changed("exports", exports, draft.tariff.exportMicros),
  });
  const tariff = ifValid(edited) ?? draft.tariff;
  const price = { unit: `${locale.symbol}/kWh`, placeholder: "As is", signed: true };

  return (
    <>
      <Notice tone={draft.published ? "good" : "neutral"}>{standingOf(draft)}</Notice>
      <PriceChart info={{ day: draft.day, tariff, books: [] }} />
      {!draft.frozen && (
        <Form
          submit={`${draft.published ? "Replace" : "Publish"} the tariff`}
          work={async ({ wallet }) => {
            const typed = edited();
            await (await wallet()).publishTariff(typed, draft.rules);
            return `The tariff of ${shortDay(day)} is published.`;
          }}
        >
          <h3>Change the prices, if you wish</h3>
          <SlotRangeFields day={day} range={range} onChange={setRange} />
          <div class="pair">
            <TextField
              name="imports"
              label="The supplier charges"
              {...price}
              value={imports}
              onChange={setImports}
            />
            <TextField
              name="exports"
              label="The supplier pays"
              {...price}
              value={exports}
              onChange={setExports}
            />
          </div>
          <dl class="facts">
            <Fact label="Sharing rule and market">
              {draft.rules.sharing}, {draft.rules.market}
            </Fact>
            <Fact label="Fees per kWh">
              {locale.price(tariff.sharingFeeMicros)} shared, {locale.price(tariff.tradeFeeMicros)}{" "}
              traded
            </Fact>
            {tariff.slopeMicros !== 0 && (
              <Fact label="Added per kWh of grid load">
                {locale.money(BigInt(tariff.slopeMicros), 6)}
              </Fact>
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
    <Card
      title="From the community file"
      lead="The service publishes each day by itself. Use this to publish sooner, or after you have edited the file. It replaces your own changes."
    >
      <Form submit="Publish these days" work={publish}>
        <PeriodFields period={period} onChange={(change) => setPeriod({ ...period, ...change })} />
      </Form>
      {result && (
        <Notice
          tone={result.skipped.length > 0 ? "info" : "good"}
          title={`${count(result.published.length, "day")} published`}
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
