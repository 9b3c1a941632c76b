import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { formatMoney } from "../../server/core/units.ts";
import type { Invitation } from "../../server/http/api/invitations.ts";
import { call, listAll } from "../service/client.ts";
import { nameOf } from "../service/names.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { FieldError, parseAmount } from "../text/parse.ts";
import { rich } from "../text/rich.tsx";
import { Card } from "../ui/card.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Select, TextField } from "../ui/fields.tsx";
import { copyText } from "../ui/figures.tsx";
import { Icon } from "../ui/icon.tsx";
import { Notice } from "../ui/notice.tsx";
import { Form, TaskButton, TaskProblem, useTask } from "../ui/task.tsx";
import { CreditField } from "./credit-field.tsx";

type Made = Invitation & { link: string };

export function Invitations(): VNode {
  const locale = useLocale();
  const task = useTask();
  const resource = useResource(() => call("GET /api/invitations"));
  const [isInviting, setInviting] = useState(false);
  const withdraw = async ({ id }: Invitation): Promise<string> => {
    await call("DELETE /api/invitations/{id}", { id });
    return t("invitations.withdrawn");
  };
  const entry = (invitation: Invitation): VNode => (
    <li key={invitation.id}>
      <div>
        <strong>{invitation.name}</strong>
        <p class="small muted">
          {t("invitations.until", { at: locale.moment(invitation.expiresAt) })}
        </p>
      </div>
      <TaskButton task={task} look="compact quiet" work={() => withdraw(invitation)}>
        {t("invitations.withdraw")}
      </TaskButton>
    </li>
  );
  return (
    <Card title={t("invitations.title")} lead={t("invitations.lead")}>
      <TaskProblem task={task} />
      <Loaded resource={resource}>
        {(open) => open.length > 0 && <ul class="list">{open.map(entry)}</ul>}
      </Loaded>
      <button type="button" class="button primary" onClick={() => setInviting(true)}>
        {t("invitations.new")}
      </button>
      {isInviting && <InviteDialog open={resource.data ?? []} onClose={() => setInviting(false)} />}
    </Card>
  );
}

function InviteDialog({ open, onClose }: { open: Invitation[]; onClose(): void }): VNode {
  const members = useResource(() => listAll("GET /api/members"), [], { live: false });
  const [made, setMade] = useState<Made | undefined>(undefined);
  const hasLink = (member: number): boolean => open.some((each) => each.member === member);
  return (
    <Dialog
      title={made ? t("invitations.for", { name: made.name }) : t("invitations.new")}
      onClose={onClose}
    >
      {made ? (
        <Link made={made} />
      ) : (
        <Loaded resource={members}>
          {(all) => {
            // Whoever has no link yet comes first, so that inviting everyone takes no choosing.
            const hosted = all
              .filter((member) => member.hosted?.wallet)
              .sort((a, b) => Number(hasLink(a.member)) - Number(hasLink(b.member)))
              .map((member) => ({ value: member.member, label: nameOf(member) }));
            return <InviteForm hosted={hosted} onMade={setMade} />;
          }}
        </Loaded>
      )}
    </Dialog>
  );
}

interface InviteFormProps {
  hosted: { value: number; label: string }[];
  onMade(made: Made): void;
}

function InviteForm({ hosted, onMade }: InviteFormProps): VNode {
  const [member, setMember] = useState(hosted[0]?.value);
  const [name, setName] = useState("");
  const [credit, setCredit] = useState("0");
  const newcomer = (): { name: string; creditLimit: string } => {
    if (name.trim() === "") throw new FieldError("name", t("invitations.nameMissing"));
    return { name: name.trim(), creditLimit: formatMoney(parseAmount("credit", credit, 0n)) };
  };
  const make = async (): Promise<void> =>
    onMade(await call("POST /api/invitations", {}, member ? { member } : newcomer()));
  return (
    <Form submit={t("invitations.make")} work={make}>
      <Select<number | undefined>
        label={t("invitations.who")}
        options={[...hosted, { value: undefined, label: t("invitations.newcomer") }]}
        hint={t(member ? "invitations.memberHint" : "invitations.newcomerHint")}
        value={member}
        onChange={setMember}
      />
      {!member && (
        <>
          <TextField
            name="name"
            label={t("invitations.name")}
            maxLength={200}
            value={name}
            onChange={setName}
          />
          <CreditField value={credit} onChange={setCredit} />
        </>
      )}
    </Form>
  );
}

function Link({ made: { link, gives, expiresAt } }: { made: Made }): VNode {
  const { protocol, hostname } = new URL(link);
  const isReachable = protocol === "https:" && hostname !== "localhost";
  return (
    <>
      <p class="small muted">
        {t(`invitations.gives.${gives}`)}{" "}
        {t("invitations.once", { at: useLocale().moment(expiresAt) })}
      </p>
      <div class="control">
        <input
          readOnly
          aria-label={t("invitations.link")}
          value={link}
          onFocus={(event) => event.currentTarget.select()}
        />
      </div>
      {!isReachable && <Notice tone="warn">{rich("invitations.unreachable")}</Notice>}
      <button type="button" class="button primary" onClick={() => void copyText(link)}>
        <Icon name="copy" />
        {t("invitations.copy")}
      </button>
    </>
  );
}
