import type { VNode } from "preact";
import type { Overview as Summary } from "../../server/http/api/operator.ts";
import { nameOf } from "../service/names.ts";
import { useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { dayOf, shortDay } from "../text/locale.ts";
import { Card } from "../ui/card.tsx";
import { Badge } from "../ui/notice.tsx";
import type { Tone } from "../ui/notice.tsx";
import { Table } from "../ui/table.tsx";

type Orchestrator = Summary["orchestrators"][number];

/** Those that need attention come first. */
const TONES: Record<Orchestrator["state"], Tone> = {
  offline: "bad",
  none: "warn",
  connected: "good",
  hosted: "good",
};

export function Orchestrators({ orchestrators }: { orchestrators: Orchestrator[] }): VNode {
  const locale = useLocale();
  const rank = ({ state }: Orchestrator): number => Object.keys(TONES).indexOf(state);
  const ready = orchestrators.filter(({ state }) => TONES[state] === "good").length;
  return (
    <Card
      title={t("orchestrators.title")}
      lead={t("orchestrators.ready", { ready, all: orchestrators.length })}
    >
      <Table
        label={t("orchestrators.list")}
        rows={orchestrators.toSorted((a, b) => rank(a) - rank(b))}
        columns={[
          { title: t("common.member"), cell: nameOf },
          {
            title: t("orchestrators.health"),
            cell: ({ state, lastFailure }) => (
              <>
                <Badge tone={TONES[state]} label={t(`orchestrators.${state}`)} />
                {lastFailure && (
                  <small>
                    {t("orchestrators.failed", {
                      at: locale.moment(lastFailure.at),
                      cause: lastFailure.message,
                    })}
                  </small>
                )}
              </>
            ),
          },
          {
            title: t("orchestrators.lastSigned"),
            numeric: true,
            cell: ({ lastSigned }) =>
              lastSigned ? shortDay(dayOf(lastSigned)) : t("orchestrators.never"),
          },
        ]}
      />
    </Card>
  );
}
