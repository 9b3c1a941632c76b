import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { WalletInfo } from "../../server/http/api/members.ts";
import { chooseWallet } from "../shell/account.tsx";
import { useCommunity } from "../shell/community.ts";
import { goTo, hrefOf } from "../shell/router.ts";
import { t } from "../text/language.ts";
import { FieldError, parseLocation } from "../text/parse.ts";
import { Card, Page } from "../ui/card.tsx";
import { TextField } from "../ui/fields.tsx";
import { Empty, Notice } from "../ui/notice.tsx";
import { Form } from "../ui/task.tsx";
import { MandateFields } from "./mandate-fields.tsx";
import { mandateOf, newDraft } from "./mandate.ts";

export function Join({ wallet }: { wallet: WalletInfo }): VNode {
  const { name, operator } = useCommunity();
  const toOperator = (
    <a class="button compact" href={hrefOf({ view: "operator" })}>
      {t("join.toOperator")}
    </a>
  );
  return (
    <div class="narrow">
      <Page title={t("join.title", { name })} lead={t("join.notYet")}>
        {wallet.address === operator && (
          <Notice tone="info" title={t("join.isOperator")} action={toOperator} />
        )}
        {wallet.hasApplied ? <Waiting /> : <ApplicationForm />}
      </Page>
    </div>
  );
}

function Waiting(): VNode {
  const { demo } = useCommunity();
  const playOperator = (): void => {
    goTo({ view: "operator", tab: "members" });
    chooseWallet();
  };
  const action = demo && (
    <button type="button" class="button primary" onClick={playOperator}>
      {t("demo.admitYourself")}
    </button>
  );
  return (
    <div class="panel">
      <Empty icon="clock" title={t("join.waiting")} action={action}>
        {t("join.waitingText")} {demo && t("demo.beOperator")}
      </Empty>
    </div>
  );
}

function ApplicationForm(): VNode {
  const { meteringKey } = useCommunity();
  const [name, setName] = useState("");
  const [east, setEast] = useState("");
  const [north, setNorth] = useState("");
  const [draft, setDraft] = useState(() => newDraft(meteringKey));
  return (
    <Card title={t("join.ask")} lead={t("join.free")}>
      <Form
        submit={t("join.ask")}
        work={async ({ wallet }) => {
          if (name.trim() === "") throw new FieldError("name", t("join.nameMissing"));
          const location = parseLocation(east, north);
          const mandate = await mandateOf(draft, meteringKey);
          await (await wallet()).apply({ name: name.trim(), location }, mandate);
          return t("join.sent");
        }}
      >
        <TextField
          name="name"
          label={t("join.name")}
          maxLength={200}
          hint={t("join.nameHint")}
          value={name}
          onChange={setName}
        />
        <div>
          <h3>{t("join.where")}</h3>
          <p class="small muted">{t("join.whereText")}</p>
        </div>
        <div class="pair">
          <TextField
            name="east"
            label={t("join.east")}
            unit="m"
            signed
            value={east}
            onChange={setEast}
          />
          <TextField
            name="north"
            label={t("join.north")}
            unit="m"
            signed
            value={north}
            onChange={setNorth}
          />
        </div>
        <div>
          <h3>{t("mandate.title")}</h3>
          <p class="small muted">
            {t("mandate.about")} {t("join.changeLater")}
          </p>
        </div>
        <MandateFields draft={draft} onChange={setDraft} />
      </Form>
    </Card>
  );
}
