import type { VNode } from "preact";
import { sum } from "../../server/core/units.ts";
import type { DayInfo } from "../../server/http/api/days.ts";
import { SlotChart } from "../charts/slot-chart.tsx";
import { call } from "../service/client.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useSession } from "../service/session.ts";
import { useCommunity } from "../shell/community.ts";
import { SignedIn } from "../shell/signed-in.tsx";
import { dayOf } from "../text/locale.ts";
import { percent } from "../text/words.ts";
import { Card } from "../ui/card.tsx";
import { Empty } from "../ui/notice.tsx";

export function CommunityFlows({ info }: { info: DayInfo }): VNode {
  const { demo } = useCommunity();
  const session = useSession();
  if (info.revision === 0) {
    return (
      <Card title="Community flows">
        <Empty icon="clock" title="No readings yet">
          Where the energy went shows here once the day is settled.
        </Empty>
      </Card>
    );
  }
  if (!demo && session && session.member === null && !session.isOperator && !session.isAuditor) {
    return (
      <Card title="Community flows">
        <Empty icon="shield" title="This is for members">
          Flows can show when people are at home, so they are not public.
        </Empty>
      </Card>
    );
  }
  const flows = <Flows info={info} />;
  return demo ? flows : <SignedIn to="see the community's flows">{flows}</SignedIn>;
}

function Flows({ info: { day, revision } }: { info: DayInfo }): VNode {
  const resource = useResource(() => call("GET /api/days/{day}/flows", { day }), [revision], {
    live: false,
  });
  const { data } = resource;
  const lead =
    data &&
    `${percent(sum(data.localWh), sum(data.importWh))} of what members drew came from their neighbours.`;
  return (
    <Card title="Community flows" lead={lead}>
      <Loaded resource={resource}>
        {({ localWh, fromGridWh, toGridWh }) => (
          <SlotChart
            label="The community's energy through the day"
            day={dayOf(day)}
            measure="energy"
            series={[
              {
                label: "Between neighbours",
                colour: "neighbours",
                shape: "above",
                values: localWh,
              },
              { label: "From the grid", colour: "grid", shape: "above", values: fromGridWh },
              { label: "To the grid", colour: "grid-soft", shape: "below", values: toGridWh },
            ]}
          />
        )}
      </Loaded>
    </Card>
  );
}
