import type { VNode } from "preact";
import type { Statement } from "../../server/core/statement.ts";
import { parseMoney } from "../../server/core/units.ts";
import { ProvisionalDays } from "../member/savings.tsx";
import { call, listAll, request } from "../service/client.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { Card } from "../ui/card.tsx";
import { Fact } from "../ui/figures.tsx";
import { Empty } from "../ui/notice.tsx";
import { TaskProblem, useTask } from "../ui/task.tsx";
import { Additions } from "./additions.tsx";
import { Downloads } from "./downloads.tsx";
import { usePeriod } from "./period.tsx";
import type { Period } from "./period.tsx";

const ROUTE = "GET /api/members/{member}/statement";

export function MemberStatement({ member }: { member: number }): VNode {
  const { period, fields } = usePeriod();
  return (
    <Card title={t("statements.title")} lead={t("statements.lead")}>
      {fields}
      {period && <Totals member={member} period={period} />}
    </Card>
  );
}

function Totals({ member, period }: { member: number; period: Period }): VNode {
  const task = useTask();
  const resource = useResource(() => call(ROUTE, { member, ...period }), [period]);
  const days = useResource(
    () => listAll("GET /api/members/{member}/days", { member, ...period }),
    [period],
  );
  const open = days.data?.filter(({ provisional }) => provisional).length ?? 0;
  return (
    <Loaded resource={resource}>
      {({ members: [statement] }) =>
        statement ? (
          <>
            <Lines statement={statement} />
            {open > 0 && <ProvisionalDays days={open} />}
            <Downloads
              task={task}
              name={`statement-${period.from}-${period.to}`}
              label={t("statements.yours")}
              fetchAs={(format) => request(ROUTE, { member, ...period, format })}
            />
            <TaskProblem task={task} />
          </>
        ) : (
          <Empty icon="receipt" title={t("statements.noneOwn")} />
        )
      }
    </Loaded>
  );
}

function Lines({
  statement: { days, corrections, charges, period },
}: {
  statement: Statement;
}): VNode {
  const locale = useLocale();
  const total = parseMoney(charges.gross);
  return (
    <dl class="facts">
      <Fact label={t("statements.days", { n: days.length })}>{locale.money(charges.energy)}</Fact>
      {corrections.length > 0 && (
        <Fact label={t("statements.earlier")}>{locale.money(charges.corrections)}</Fact>
      )}
      <Additions {...charges} />
      <Fact label={total < 0n ? t("statements.inFavour") : t("common.total")}>
        <strong>{locale.money(total < 0n ? -total : total)}</strong>
      </Fact>
      {period.supplierBill !== undefined && (
        <Fact label={t("statements.ownSupplier")}>{locale.money(period.supplierBill)}</Fact>
      )}
      <Fact label={t("statements.saved")}>{locale.money(charges.saving)}</Fact>
    </dl>
  );
}
