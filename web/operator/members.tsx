import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { parseMoney } from "../../server/core/units.ts";
import type { MemberInfo } from "../../server/http/api/members.ts";
import { listAll } from "../service/client.ts";
import { nameOf } from "../service/names.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useLocale } from "../shell/community.ts";
import { asTyped, parseAmount } from "../text/parse.ts";
import { STANDINGS } from "../text/terms.ts";
import { Card } from "../ui/card.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Select } from "../ui/fields.tsx";
import { Hash } from "../ui/figures.tsx";
import { Badge } from "../ui/notice.tsx";
import { Table } from "../ui/table.tsx";
import { Form } from "../ui/task.tsx";
import { Applications } from "./applications.tsx";
import { CreditField } from "./credit-field.tsx";

export function Members(): VNode {
  return (
    <div class="columns wide-last">
      <Applications />
      <HostedMembers />
    </div>
  );
}

function HostedMembers(): VNode {
  const locale = useLocale();
  const resource = useResource(() => listAll("GET /api/members"));
  const [editing, setEditing] = useState<MemberInfo | undefined>(undefined);
  return (
    <Card title="Members">
      <Loaded resource={resource}>
        {(members) => (
          <Table
            label="All members"
            rows={members}
            firstRows={20}
            namesIn={(member) => `${nameOf(member)} Member ${member.member} ${member.wallet}`}
            columns={[
              {
                title: "Member",
                cell: (member) => (
                  <>
                    {nameOf(member)}{" "}
                    {member.status !== "active" && <Badge {...STANDINGS[member.status]} />}
                    <small>Member {member.member}</small>
                  </>
                ),
              },
              { title: "Wallet", roomy: true, cell: ({ wallet }) => <Hash value={wallet} /> },
              { title: "Balance", numeric: true, cell: ({ balance }) => locale.money(balance) },
              {
                title: "Credit",
                numeric: true,
                roomy: true,
                cell: (member) => locale.money(member.creditLimit),
              },
              {
                title: "Change",
                numeric: true,
                untitled: true,
                cell: (member) => (
                  <button
                    type="button"
                    class="button compact quiet"
                    onClick={() => setEditing(member)}
                  >
                    Change<span class="unseen"> member {member.member}</span>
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
    label: STANDINGS[value].label,
  }));
  return (
    <Dialog title={nameOf(member)} onClose={onClose}>
      <Form
        submit="Save"
        work={async ({ wallet }) => {
          const micros = parseAmount("credit", credit, 0n);
          await (await wallet()).setStanding(member.member, status, micros);
          onClose();
          return "Saved.";
        }}
      >
        <Select<MemberInfo["status"]>
          label="Status"
          options={options}
          hint="Only an active member trades. Every member can withdraw."
          value={status}
          onChange={setStatus}
        />
        <CreditField value={credit} onChange={setCredit} />
      </Form>
    </Dialog>
  );
}
