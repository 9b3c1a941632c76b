import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { parseMoney } from "../../server/core/units.ts";
import type { MemberInfo } from "../../server/http/api/members.ts";
import { listAll } from "../service/client.ts";
import { nameOf } from "../service/names.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { asTyped, parseAmount } from "../text/parse.ts";
import { rich } from "../text/rich.tsx";
import { standing } from "../text/terms.ts";
import { Card } from "../ui/card.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Select } from "../ui/fields.tsx";
import { Hash } from "../ui/figures.tsx";
import { Badge } from "../ui/notice.tsx";
import { Table } from "../ui/table.tsx";
import { Form } from "../ui/task.tsx";
import { asOperator } from "./actions.ts";
import { Applications } from "./applications.tsx";
import { CreditField } from "./credit-field.tsx";
import { Departures } from "./departures.tsx";
import { Invitations } from "./invitations.tsx";

export function Members(): VNode {
  return (
    <div class="columns wide-last">
      <div class="stack">
        <Invitations />
        <Applications />
        <Departures />
      </div>
      <HostedMembers />
    </div>
  );
}

function HostedMembers(): VNode {
  const locale = useLocale();
  const resource = useResource(() => listAll("GET /api/members"));
  const [editing, setEditing] = useState<MemberInfo | undefined>(undefined);
  return (
    <Card title={t("members.title")}>
      <Loaded resource={resource}>
        {(members) => (
          <Table
            label={t("members.list")}
            rows={members}
            firstRows={20}
            namesIn={(member) =>
              `${nameOf(member)} ${t("common.memberNumber", { member: member.member })} ${member.wallet}`
            }
            columns={[
              {
                title: t("common.member"),
                cell: (member) => (
                  <>
                    {nameOf(member)}{" "}
                    {member.status !== "active" && <Badge {...standing(member.status)} />}
                    <small>{t("common.memberNumber", { member: member.member })}</small>
                  </>
                ),
              },
              {
                title: t("wallet.label"),
                roomy: true,
                cell: ({ wallet }) => <Hash value={wallet} />,
              },
              {
                title: t("common.balance"),
                numeric: true,
                cell: ({ balance }) => locale.money(balance),
              },
              {
                title: t("common.credit"),
                numeric: true,
                roomy: true,
                cell: (member) => locale.money(member.creditLimit),
              },
              {
                title: t("members.change"),
                numeric: true,
                untitled: true,
                cell: (member) => (
                  <button
                    type="button"
                    class="button compact quiet"
                    onClick={() => setEditing(member)}
                  >
                    {rich("members.changeOne", { member: member.member })}
                  </button>
                ),
              },
            ]}
          />
        )}
      </Loaded>
      {editing && <StandingDialog member={editing} onClose={() => setEditing(undefined)} />}
    </Card>
  );
}

function StandingDialog({ member, onClose }: { member: MemberInfo; onClose(): void }): VNode {
  const [status, setStatus] = useState(member.status);
  const [credit, setCredit] = useState(asTyped(parseMoney(member.creditLimit)));
  const options = (["active", "suspended", "removed"] as const).map((value) => ({
    value,
    label: standing(value).label,
  }));
  return (
    <Dialog title={nameOf(member)} onClose={onClose}>
      <Form
        submit={t("common.save")}
        work={async (means) => {
          const micros = parseAmount("credit", credit, 0n);
          await (await asOperator(means)).setStanding(member.member, status, micros);
          onClose();
          return t("members.saved");
        }}
      >
        <Select<MemberInfo["status"]>
          label={t("common.status")}
          options={options}
          hint={t("members.statusHint")}
          value={status}
          onChange={setStatus}
        />
        <CreditField value={credit} onChange={setCredit} />
      </Form>
    </Dialog>
  );
}
