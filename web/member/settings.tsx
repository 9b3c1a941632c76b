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
import type { MandateDraft } from "./mandate.ts";
import { Recovery } from "./recovery.tsx";

export function Settings({ member, isViewer }: { member: MemberInfo; isViewer: boolean }): VNode {
  return (
    <div class="columns">
      {!isViewer && <MandateForm member={member} />}
      <div class="stack">
        <Recovery />
        <Membership member={member} />
      </div>
    </div>
  );
}

function MandateForm({ member }: { member: MemberInfo }): VNode {
  const { meteringKey } = useCommunity();
  const serviceKey = member.hosted?.key ?? meteringKey;
  const [edited, setDraft] = useState<MandateDraft | undefined>(undefined);
  const draft = edited ?? draftOf(member.mandate, serviceKey);
  return (
    <Card title={t("mandate.title")} lead={t("mandate.about")}>
      <Form
        submit={t("common.save")}
        work={async ({ wallet }) => {
          const mandate = await mandateOf(draft, serviceKey);
          await (await wallet()).setMandate(mandate);
          return t("settings.saved");
        }}
      >
        <MandateFields draft={draft} serviceKey={serviceKey} onChange={setDraft} />
      </Form>
    </Card>
  );
}

function Membership({ member }: { member: MemberInfo }): VNode {
  const { money, withdrawalNoticeSeconds, addresses } = useCommunity();
  const locale = useLocale();
  return (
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
  );
}
