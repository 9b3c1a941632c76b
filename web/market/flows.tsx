import type { VNode } from "preact";
import { sum } from "../../server/core/units.ts";
import type { DayInfo } from "../../server/http/api/days.ts";
import { SlotChart } from "../charts/slot-chart.tsx";
import { call } from "../service/client.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useSession } from "../service/session.ts";
import { useCommunity } from "../shell/community.ts";
import { SignedIn } from "../shell/signed-in.tsx";
import { t } from "../text/language.ts";
import { dayOf } from "../text/locale.ts";
import { percent } from "../text/words.ts";
import { Card } from "../ui/card.tsx";
import { Empty } from "../ui/notice.tsx";

export function CommunityFlows({ info }: { info: DayInfo }): VNode {
  const { demo } = useCommunity();
  const session = useSession();
  if (info.revision === 0) {
    return (
      <Card title={t("flows.title")}>
        <Empty icon="clock" title={t("flows.none")}>
          {t("flows.noneText")}
        </Empty>
      </Card>
    );
  }
  if (!demo && session && session.member === null && !session.isOperator && !session.isAuditor) {
    return (
      <Card title={t("flows.title")}>
        <Empty icon="shield" title={t("flows.private")}>
          {t("flows.privateText")}
        </Empty>
      </Card>
    );
  }
  const flows = <Flows info={info} />;
  return demo ? flows : <SignedIn title={t("signIn.forFlows")}>{flows}</SignedIn>;
}

function Flows({ info: { day, revision } }: { info: DayInfo }): VNode {
  const resource = useResource(() => call("GET /api/days/{day}/flows", { day }), [revision], {
    live: false,
  });
  const { data } = resource;
  const lead = data && t("flows.share", { share: percent(sum(data.localWh), sum(data.importWh)) });
  return (
    <Card title={t("flows.title")} lead={lead}>
      <Loaded resource={resource}>
        {({ localWh, fromGridWh, toGridWh }) => (
          <SlotChart
            label={t("flows.label")}
            day={dayOf(day)}
            measure="energy"
            series={[
              {
                label: t("energy.between"),
                colour: "neighbours",
                shape: "above",
                values: localWh,
              },
              { label: t("energy.fromGrid"), colour: "grid", shape: "above", values: fromGridWh },
              { label: t("energy.toGrid"), colour: "grid-soft", shape: "below", values: toGridWh },
            ]}
          />
        )}
      </Loaded>
    </Card>
  );
}
