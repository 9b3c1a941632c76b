import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { BookId } from "../../server/client/gates.ts";
import { worstCostUp } from "../../server/client/orders.ts";
import type { Leg } from "../../server/client/orders.ts";
import { sum } from "../../server/core/units.ts";
import type { Forecast } from "../../server/http/api/account.ts";
import type { TariffInfo } from "../../server/http/api/days.ts";
import { priceRange } from "../market/order-words.ts";
import { useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { shortDay } from "../text/locale.ts";
import { asTypedKwh, ifValid, parseKwh, parsePrice } from "../text/parse.ts";
import { rich } from "../text/rich.tsx";
import { kwh } from "../text/words.ts";
import { Segments, TextField } from "../ui/fields.tsx";
import { Notice } from "../ui/notice.tsx";
import { SlotRangeFields } from "../ui/slot-range.tsx";
import { Form } from "../ui/task.tsx";
import { Suggestion } from "./forecast.tsx";
import { spreadLegs } from "./legs.ts";
import { farBeyond, roomFor } from "./suggestion.ts";

interface OrderFormProps {
  book: BookId;
  tariff: TariffInfo;
  forecast: Forecast | undefined;
}

export function OrderForm({ book, tariff, forecast }: OrderFormProps): VNode {
  const locale = useLocale();
  const edges = locale.slotEdges(book.day);
  const [side, setSide] = useState<"offer" | "bid">("offer");
  const [range, setRange] = useState({
    from: edges.indexOf("12:00"),
    until: edges.indexOf("14:00"),
  });
  const [energy, setEnergy] = useState("");
  const [price, setPrice] = useState("");
  const sells = side === "offer";
  const supplier = (sells ? tariff.exportMicros : tariff.importMicros).slice(
    range.from,
    range.until,
  );
  const readLegs = (): Leg[] =>
    spreadLegs(side, range, parseKwh("energy", energy), parsePrice("price", price));
  const legs = ifValid(readLegs);

  return (
    <Form
      submit={sells ? t("order.placeOffer") : t("order.placeBid")}
      work={async ({ wallet }) => {
        const typed = readLegs();
        await (await wallet()).placeOrder(book, typed);
        setEnergy("");
        return t(`order.placed.${side}`);
      }}
    >
      <Segments<"offer" | "bid">
        label={t("order.side")}
        value={side}
        onChange={setSide}
        options={[
          { value: "offer", label: t("order.sell") },
          { value: "bid", label: t("order.buy") },
        ]}
      />
      <Suggestion
        day={book.day}
        side={side}
        forecast={forecast}
        onTake={(hours, wh) => {
          setRange(hours);
          setEnergy(asTypedKwh(wh));
        }}
      />
      <SlotRangeFields day={book.day} range={range} onChange={setRange} />
      <div class="pair">
        <TextField
          name="energy"
          label={t("common.energy")}
          unit="kWh"
          hint={t("order.spread")}
          value={energy}
          onChange={setEnergy}
        />
        <TextField
          name="price"
          label={sells ? t("order.lowest") : t("order.highest")}
          unit={`${locale.symbol}/kWh`}
          signed={tariff.exportMicros.some((micros) => micros < 0)}
          hint={t(`order.supplier.${side}`, { price: priceRange(locale, supplier) })}
          value={price}
          onChange={setPrice}
        />
      </div>
      {legs && <Review book={book} tariff={tariff} forecast={forecast} legs={legs} />}
    </Form>
  );
}

/** The order in words, just as the wallet will be asked to sign it. */
function Review({ book, tariff, forecast, legs }: OrderFormProps & { legs: Leg[] }): VNode {
  const locale = useLocale();
  const { side, slot: first, limitMicros } = legs[0]!;
  const sells = side === "offer";
  const fee = tariff.tradeFeeMicros;
  const setAside = worstCostUp(legs);
  const room = forecast && roomFor(sells ? "offer" : "bid", forecast);
  const excess = room && farBeyond(room, legs);
  const worstPrice = sells
    ? Math.max(...legs.map(({ slot }) => tariff.importMicros[slot]!))
    : Math.min(...legs.map(({ slot }) => tariff.exportMicros[slot]!));
  const canTrade = legs.some(({ slot }) =>
    sells
      ? limitMicros <= tariff.importMicros[slot]!
      : limitMicros - fee >= tariff.exportMicros[slot]!,
  );
  return (
    <>
      <p class="review">
        {rich(sells ? "order.review.offer" : "order.review.bid", {
          energy: kwh(sum(legs.map(({ wh }) => wh))),
          day: shortDay(book.day),
          time: locale.slots(book.day, first, legs.at(-1)!.slot),
          price: locale.exactPrice(limitMicros),
        })}{" "}
        {!sells && fee > 0 && t("order.fee", { fee: locale.price(fee) })}{" "}
        {setAside > 0n && t("order.setAside", { amount: locale.money(setAside) })} {t("order.firm")}
      </p>
      {excess !== undefined && (
        <Notice tone="warn" title={t("forecast.beyond")}>
          {t(sells ? "forecast.beyond.offer" : "forecast.beyond.bid", {
            energy: kwh(excess),
            price: locale.price(worstPrice),
          })}
        </Notice>
      )}
      {!canTrade && (
        <Notice tone="warn" title={t("order.hopeless")}>
          {t("order.hopelessText")}
        </Notice>
      )}
    </>
  );
}
