import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { formatDay, parseDay } from "../../server/core/calendar.ts";
import type { FlatPrices, PriceName } from "../../server/core/price-changes.ts";
import type { Repricing } from "../../server/http/api/upload-routes.ts";
import { call } from "../service/client.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useCommunity, useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { datedDay, dayOf, dayRange } from "../text/locale.ts";
import { FieldError } from "../text/parse.ts";
import { Card } from "../ui/card.tsx";
import { TextField } from "../ui/fields.tsx";
import { Notice } from "../ui/notice.tsx";
import { Form, TaskButton, TaskProblem, useTask } from "../ui/task.tsx";
import { PRICE_LABELS, PriceFields, readPrices } from "./price-fields.tsx";
import type { Typed } from "./price-fields.tsx";

export function TariffChanges(): VNode {
  const locale = useLocale();
  const task = useTask();
  const resource = useResource(() => call("GET /api/tariff-changes"));
  const [kept, setKept] = useState<string[]>([]);
  const note = (repricing: Repricing): void => setKept(repricing.kept);
  const undo = async (day: string): Promise<string> => {
    note(await call("DELETE /api/tariff-changes/{day}", { day }));
    return t("changes.undone");
  };
  const entry = ({ from, micros }: { from: string; micros: FlatPrices }): VNode => (
    <li key={from}>
      <div>
        <strong>{t("changes.since", { day: datedDay(dayOf(from)) })}</strong>
        {Object.entries(micros).map(([name, price]) => (
          <p class="small muted">
            {t(PRICE_LABELS[name as PriceName]!)} {locale.exactPrice(price)}
          </p>
        ))}
      </div>
      <TaskButton task={task} look="compact" work={() => undo(from)}>
        {t("uploads.takeBack")}
      </TaskButton>
    </li>
  );
  return (
    <Card title={t("changes.title")} lead={t("changes.lead")}>
      <Loaded resource={resource}>
        {({ today, changes }) => (
          <>
            <NewPrices today={today} onDone={note} />
            {kept.length > 0 && (
              <Notice tone="warn">
                {t("changes.kept", {
                  n: kept.length,
                  period: dayRange({ from: dayOf(kept[0]!), to: dayOf(kept.at(-1)!) }),
                })}
              </Notice>
            )}
            <TaskProblem task={task} />
            {changes.length > 0 && <ul class="list">{changes.toReversed().map(entry)}</ul>}
          </>
        )}
      </Loaded>
    </Card>
  );
}

function NewPrices({ today, onDone }: { today: FlatPrices; onDone(done: Repricing): void }): VNode {
  const community = useCommunity();
  const [from, setFrom] = useState(formatDay(dayOf(community.today) + 2));
  const [typed, setTyped] = useState<Typed>({});
  const names = Object.keys(today) as PriceName[];
  const usual = Math.max(...Object.values(today));
  const form = { names, typed, currency: community.currency, usual };
  const save = async (): Promise<string> => {
    const day = parseDay(from);
    if (day === undefined) throw new FieldError("from", t("field.date"));
    const micros = readPrices(form);
    if (Object.keys(micros).length === 0) throw new FieldError(names[0]!, t("changes.noPrice"));
    onDone(await call("POST /api/tariff-changes", {}, { from, micros, sure: true }));
    setTyped({});
    return t("changes.saved", { day: datedDay(day) });
  };
  return (
    <Form submit={t("changes.save")} work={save}>
      <TextField
        type="date"
        name="from"
        label={t("changes.from")}
        value={from}
        onChange={setFrom}
      />
      <PriceFields
        form={form}
        locale={useLocale()}
        onChange={(change) => setTyped({ ...typed, ...change })}
      />
    </Form>
  );
}
