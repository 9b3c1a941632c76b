import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { parseDay } from "../../server/core/calendar.ts";
import { CommonwattError } from "../../server/core/errors.ts";
import type { DecisionRequest } from "../../server/http/api/decisions.ts";
import type { MemberInfo } from "../../server/http/api/members.ts";
import { call, listAll } from "../service/client.ts";
import { nameOf } from "../service/names.ts";
import { Loaded, useResource } from "../service/resource.tsx";
import { useCommunity, useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { FieldError } from "../text/parse.ts";
import { duration } from "../text/words.ts";
import { Card } from "../ui/card.tsx";
import { Select, TextField } from "../ui/fields.tsx";
import { Hash } from "../ui/figures.tsx";
import { Notice } from "../ui/notice.tsx";
import { Form, TaskButton, TaskProblem, useTask } from "../ui/task.tsx";
import { asOperator } from "./actions.ts";

interface Listed {
  members: readonly MemberInfo[];
}

/** What the operator can put right, alone or with a quorum. */
export function Decisions(): VNode {
  const { disputeWindowSeconds } = useCommunity();
  const resource = useResource(() => listAll("GET /api/members"));
  if (disputeWindowSeconds === null) {
    return (
      <Notice tone="warn" title={t("decide.oldContracts")}>
        {t("decide.oldContractsText")}
      </Notice>
    );
  }
  const window = duration(disputeWindowSeconds);
  return (
    <Loaded resource={resource}>
      {(members) => (
        <div class="columns">
          <MeterKeys members={members} />
          <VoidCredit members={members} window={window} />
          <CorrectTariff window={window} />
          <ReplaceWallet members={members} />
        </div>
      )}
    </Loaded>
  );
}

function MeterKeys({ members }: Listed): VNode {
  const task = useTask();
  const waiting = members.filter(
    ({ meterConsent, mandate }) => meterConsent !== "given" && BigInt(mandate.meterKey) !== 0n,
  );
  return (
    <Card title={t("decide.keys")} lead={t("decide.keysLead")}>
      {waiting.length === 0 && <p class="muted">{t("decide.keysNone")}</p>}
      {waiting.map((member) => (
        <Notice
          tone={member.meterConsent === "awaited" ? "info" : "warn"}
          title={nameOf(member)}
          action={
            <TaskButton
              task={task}
              look="compact primary"
              work={async (means) => {
                await (
                  await asOperator(means)
                ).approveMeterKey(member.member, member.mandate.meterKey);
                return t("decide.done");
              }}
            >
              {t("decide.consent")}
            </TaskButton>
          }
        >
          <Hash value={member.mandate.meterKey} />{" "}
          {member.meterConsent === "withdrawn" && t("decide.withdrawn")}
        </Notice>
      ))}
      <TaskProblem task={task} />
    </Card>
  );
}

function VoidCredit({ members, window }: Listed & { window: string }): VNode {
  const [member, setMember] = useState<number | undefined>(undefined);
  const [day, setDay] = useState(useCommunity().lastSettled ?? "");
  return (
    <Card title={t("decide.void")} lead={t("decide.voidLead", { window })}>
      <DecisionForm
        submit={t("decide.voidSubmit")}
        decision={() => ({ kind: "void", member: chosen(member), day: checked(day) })}
      >
        <MemberField members={members} value={member} onChange={setMember} />
        <TextField name="day" type="date" label={t("decide.day")} value={day} onChange={setDay} />
      </DecisionForm>
    </Card>
  );
}

function CorrectTariff({ window }: { window: string }): VNode {
  const [day, setDay] = useState(useCommunity().lastSettled ?? "");
  return (
    <Card title={t("decide.tariff")} lead={t("decide.tariffLead", { window })}>
      <DecisionForm
        submit={t("decide.tariffSubmit")}
        decision={() => ({ kind: "tariff", day: checked(day) })}
      >
        <TextField name="day" type="date" label={t("decide.day")} value={day} onChange={setDay} />
      </DecisionForm>
    </Card>
  );
}

function ReplaceWallet({ members }: Listed): VNode {
  const [member, setMember] = useState<number | undefined>(undefined);
  const [wallet, setWallet] = useState("");
  const decision = (): DecisionRequest => {
    if (!/^0x[\da-f]{40}$/i.test(wallet.trim())) {
      throw new FieldError("wallet", t("decide.address"));
    }
    return { kind: "wallet", member: chosen(member), wallet: wallet.trim() };
  };
  return (
    <Card title={t("decide.wallet")} lead={t("decide.walletLead")}>
      {members.map((each) => each.newWallet && <Proposal member={each} {...each.newWallet} />)}
      <DecisionForm submit={t("decide.walletSubmit")} decision={decision}>
        <MemberField members={members} value={member} onChange={setMember} />
        <TextField
          name="wallet"
          label={t("decide.newWallet")}
          value={wallet}
          onChange={setWallet}
        />
      </DecisionForm>
    </Card>
  );
}

function Proposal(props: { member: MemberInfo; wallet: string; dueAt: number }): VNode {
  const { member, wallet, dueAt } = props;
  const { now } = useCommunity();
  const locale = useLocale();
  const task = useTask();
  const send = (next: string | null) => async (): Promise<string> => {
    await call("POST /api/decisions", {}, { kind: "wallet", member: member.member, wallet: next });
    return t("decide.done");
  };
  const action = (
    <span class="row">
      {now >= dueAt && (
        <TaskButton task={task} look="compact primary" work={send(wallet)}>
          {t("decide.complete")}
        </TaskButton>
      )}
      <TaskButton task={task} look="compact" work={send(null)}>
        {t("decide.takeBack")}
      </TaskButton>
    </span>
  );
  return (
    <>
      <Notice tone="info" title={nameOf(member)} action={action}>
        <Hash value={wallet} /> {t("decide.dueAt", { at: locale.moment(dueAt) })}
      </Notice>
      <TaskProblem task={task} />
    </>
  );
}

/** Where too few devices sign, shows the words that their members have to agree to. */
function DecisionForm(props: {
  submit: string;
  decision(): DecisionRequest;
  children: ComponentChildren;
}): VNode {
  const [statement, setStatement] = useState<string | null>(null);
  const work = async (): Promise<string | undefined> => {
    const outcome = await call("POST /api/decisions", {}, props.decision());
    setStatement(outcome.statement);
    return outcome.statement === null ? t("decide.done") : undefined;
  };
  return (
    <Form submit={props.submit} work={work}>
      {props.children}
      {statement && (
        <Notice tone="warn" title={t("decide.noQuorum")}>
          {t("decide.noQuorumText")} <code>agree: ["{statement}"]</code>
        </Notice>
      )}
    </Form>
  );
}

function MemberField({
  members,
  ...field
}: Listed & { value: number | undefined; onChange(member: number | undefined): void }): VNode {
  const options = [
    { value: undefined, label: t("decide.choose") },
    ...members.map((member) => ({ value: member.member, label: nameOf(member) })),
  ];
  return <Select<number | undefined> label={t("common.member")} options={options} {...field} />;
}

function chosen(member: number | undefined): number {
  if (member === undefined) throw new CommonwattError(t("decide.chooseFirst"));
  return member;
}

function checked(day: string): string {
  if (parseDay(day) === undefined) throw new FieldError("day", t("field.date"));
  return day;
}
