import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { BookId } from "../../server/client/gates.ts";
import { worstCostUp } from "../../server/client/orders.ts";
import type { Leg } from "../../server/client/orders.ts";
import { sum } from "../../server/core/units.ts";
import type { TariffInfo } from "../../server/http/api/days.ts";
import { priceRange } from "../market/order-words.ts";
import { useLocale } from "../shell/community.ts";
import { shortDay } from "../text/locale.ts";
import { ifValid, parseKwh, parsePrice } from "../text/parse.ts";
import { kwh } from "../text/words.ts";
import { Segments, TextField } from "../ui/fields.tsx";
import { Notice } from "../ui/notice.tsx";
import { SlotRangeFields } from "../ui/slot-range.tsx";
import { Form } from "../ui/task.tsx";
import { spreadLegs } from "./legs.ts";

interface OrderFormProps {
  book: BookId;
  tariff: TariffInfo;
}

export function OrderForm({ book, tariff }: OrderFormProps): VNode {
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
      submit={sells ? "Place offer" : "Place bid"}
      work={async ({ wallet }) => {
        const typed = readLegs();
        await (await wallet()).placeOrder(book, typed);
        setEnergy("");
        return `Your ${side} is in the order book.`;
      }}
    >
      <Segments<"offer" | "bid">
        label="Sell or buy"
        value={side}
        onChange={setSide}
        options={[
          { value: "offer", label: "Sell" },
          { value: "bid", label: "Buy" },
        ]}
      />
      <SlotRangeFields day={book.day} range={range} onChange={setRange} />
      <div class="pair">
        <TextField
          name="energy"
          label="Energy"
          unit="kWh"
          hint="In all, spread evenly."
          value={energy}
          onChange={setEnergy}
        />
        <TextField
          name="price"
          label={sells ? "Lowest price" : "Highest price"}
          unit={`${locale.symbol}/kWh`}
          signed={tariff.exportMicros.some((micros) => micros < 0)}
          hint={`The supplier ${sells ? "pays" : "charges"} ${priceRange(locale, supplier)}.`}
          value={price}
          onChange={setPrice}
        />
      </div>
      {legs && <Review book={book} tariff={tariff} legs={legs} />}
    </Form>
  );
}

/** The order in words, just as the wallet will be asked to sign it. */
function Review({ book, tariff, legs }: OrderFormProps & { legs: Leg[] }): VNode {
  const locale = useLocale();
  const { side, slot: first, limitMicros } = legs[0]!;
  const sells = side === "offer";
  const fee = tariff.tradeFeeMicros;
  const setAside = worstCostUp(legs);
  const canTrade = legs.some(({ slot }) =>
    sells
      ? limitMicros <= tariff.importMicros[slot]!
      : limitMicros - fee >= tariff.exportMicros[slot]!,
  );
  return (
    <>
      <p class="review">
        You {sells ? "sell" : "buy"} up to <strong>{kwh(sum(legs.map(({ wh }) => wh)))}</strong> on{" "}
        {shortDay(book.day)}, {locale.slots(book.day, first, legs.at(-1)!.slot)}, for{" "}
        {sells ? "at least" : "at most"} <strong>{locale.money(BigInt(limitMicros), 6)}</strong> per
        kWh
        {!sells && fee > 0 && `, a fee of ${locale.price(fee)} included`}.{" "}
        {setAside > 0n && `${locale.money(setAside)} of your balance is set aside for it. `}A trade
        is firm, even if your day turns out differently.
      </p>
      {!canTrade && (
        <Notice tone="warn" title="Nobody can trade at this price">
          Trades always lie between what the supplier pays and what it charges.
        </Notice>
      )}
    </>
  );
}
