import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { DayInfo } from "../../server/http/api/days.ts";
import type { TradeInfo } from "../../server/http/api/market.ts";
import { Legend, paint } from "../charts/legend.tsx";
import { listAll } from "../service/client.ts";
import type { Directory } from "../service/names.ts";
import { useResource } from "../service/resource.tsx";
import { t } from "../text/language.ts";
import { kwh } from "../text/words.ts";
import { Card } from "../ui/card.tsx";
import { Select } from "../ui/fields.tsx";
import { dealsOf } from "./deals.ts";
import type { Deal } from "./deals.ts";
import { layOut, MAP_WIDTH } from "./map-layout.ts";

/** Past these, a drawing is a tangle. */
const MAX_LINKS = 30;
const MAX_LABELLED = 40;

interface TradeMapProps {
  info: DayInfo;
  trades: readonly TradeInfo[];
  directory: Directory;
}

/** Drawn only where the reader may know where members are. */
export function TradeMap({
  info: { day, revision },
  trades,
  directory,
}: TradeMapProps): VNode | null {
  const bills = useResource(() => listAll("GET /api/days/{day}/bills", { day }), [revision], {
    live: false,
  });
  const [chosen, choose] = useState<number | undefined>(undefined);
  const located = directory.members.filter(({ location }) => location !== null);
  if (located.length < 2) return null;

  const { height, place, ruler } = layOut(located.map(({ location }) => location!));
  const points = new Map(located.map(({ member, location }) => [member, place(location!)]));
  const deals = dealsOf(trades).filter(
    ({ seller, buyer }) => points.has(seller) && points.has(buyer),
  );
  const links = deals.filter(({ seller, buyer }) => [undefined, seller, buyer].includes(chosen));
  const givers = new Set([
    ...(bills.data ?? []).filter(({ exportWh }) => exportWh > 0).map(({ member }) => member),
    ...trades.map(({ seller }) => seller),
  ]);
  const isLabelled = points.size <= MAX_LABELLED;
  const radius = isLabelled ? 11 : 5;
  const curve = ({ seller, buyer }: Deal): string => {
    const [a, b] = [points.get(seller)!, points.get(buyer)!];
    const bend = [(a.x + b.x) / 2 + (b.y - a.y) / 5, (a.y + b.y) / 2 - (b.x - a.x) / 5];
    return `M${a.x} ${a.y}Q${bend.join(" ")} ${b.x} ${b.y}`;
  };
  const lead =
    links.length > MAX_LINKS
      ? t("map.largest", { shown: MAX_LINKS, links: links.length })
      : links.length > 0 && t("map.lead");

  return (
    <Card title={t("map.title")} lead={lead}>
      {deals.length > MAX_LINKS && (
        <Select<number | undefined>
          label={t("map.whose")}
          options={[
            { value: undefined, label: t("map.everyone") },
            ...located.map(({ member }) => ({ value: member, label: directory.name(member) })),
          ]}
          value={chosen}
          onChange={choose}
        />
      )}
      <svg
        class="map"
        viewBox={`0 0 ${MAP_WIDTH} ${height}`}
        role="img"
        aria-label={t("map.label", { members: points.size, links: links.length })}
      >
        {links.slice(0, MAX_LINKS).map((link) => (
          <path
            class="trade"
            d={curve(link)}
            stroke-width={0.5 + (radius / 2) * (link.wh / links[0]!.wh)}
          >
            <title>{`${directory.name(link.seller)} → ${directory.name(link.buyer)}: ${kwh(link.wh)}`}</title>
          </path>
        ))}
        {[...points].map(([member, { x, y }]) => (
          <g style={paint(givers.has(member) ? "own" : "grid-soft")}>
            <title>{directory.name(member)}</title>
            <circle class={member === chosen ? "chosen" : undefined} cx={x} cy={y} r={radius} />
            {isLabelled && (
              <text class={givers.has(member) ? "on-own" : undefined} x={x} y={y + 3.5}>
                {member}
              </text>
            )}
          </g>
        ))}
        <path class="scale" d={`M12 ${height - 14}v4h${ruler.length}v-4`} />
        <text x={12 + ruler.length / 2} y={height - 15}>
          {ruler.metres < 1000 ? `${ruler.metres} m` : `${ruler.metres / 1000} km`}
        </text>
      </svg>
      <Legend
        entries={[
          { label: t("map.givers"), colour: "own" },
          { label: t("map.others"), colour: "grid-soft" },
          { label: t("energy.tradedAhead"), colour: "neighbours", shape: "line" },
        ]}
      />
    </Card>
  );
}
