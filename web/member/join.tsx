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
import { firstMandate } from "./mandate.ts";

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
        {wallet.wasDeclined && (
          <Notice tone="warn" title={t("join.declined")}>
            {t("join.declinedText")}
          </Notice>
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
  return (
    <Card title={t("join.ask")} lead={t("join.free")}>
      <Form
        submit={t("join.ask")}
        work={async ({ entry }) => {
          if (name.trim() === "") throw new FieldError("name", t("join.nameMissing"));
          const location = parseLocation(east, north);
          await (await entry()).apply({ name: name.trim(), location }, firstMandate(meteringKey));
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
        <details>
          <summary>{t("join.where")}</summary>
          <div class="form">
            <p class="small muted">{t("join.whereText")}</p>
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
          </div>
        </details>
        <p class="small muted">{t(meteringKey ? "join.later" : "join.deviceLater")}</p>
      </Form>
    </Card>
  );
}
