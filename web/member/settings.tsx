import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { MemberInfo } from "../../server/http/api/members.ts";
import { useCommunity, useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { standing } from "../text/terms.ts";
import { duration } from "../text/words.ts";
import { Card } from "../ui/card.tsx";
import { Fact, Hash } from "../ui/figures.tsx";
import { Badge } from "../ui/notice.tsx";
import { Form } from "../ui/task.tsx";
import { MandateFields } from "./mandate-fields.tsx";
import { draftOf, mandateOf } from "./mandate.ts";

export function Settings({ member }: { member: MemberInfo }): VNode {
  const { meteringKey, money, withdrawalNoticeSeconds, addresses } = useCommunity();
  const locale = useLocale();
  const [draft, setDraft] = useState(() => draftOf(member.mandate, meteringKey));
  return (
    <div class="columns">
      <Card title={t("mandate.title")} lead={t("mandate.about")}>
        <Form
          submit={t("common.save")}
          work={async ({ wallet }) => {
            const mandate = await mandateOf(draft, meteringKey);
            await (await wallet()).setMandate(mandate);
            return t("settings.saved");
          }}
        >
          <MandateFields draft={draft} onChange={setDraft} />
        </Form>
      </Card>
      <Card title={t("settings.membership")}>
        <dl class="facts">
          <Fact label={t("common.status")}>
            <Badge {...standing(member.status)} />
          </Fact>
          <Fact label={t("settings.credit")}>{locale.money(member.creditLimit)}</Fact>
          {member.capacityWatts !== null && (
            <Fact label={t("settings.capacity")}>
              {t("settings.kw", { kw: member.capacityWatts / 1000 })}
            </Fact>
          )}
          {money === "token" && (
            <Fact label={t("settings.notice")}>{duration(withdrawalNoticeSeconds)}</Fact>
          )}
          <Fact label={t("wallet.yours")}>
            <Hash value={member.wallet} />
          </Fact>
          <Fact label={t("settings.address")}>
            <Hash value={addresses.address} />
          </Fact>
          <Fact label={t("settings.ledger")}>
            <Hash value={addresses.ledger} />
          </Fact>
        </dl>
      </Card>
    </div>
  );
}
