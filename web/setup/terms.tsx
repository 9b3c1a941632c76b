import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import type { SetupAnswers, SetupPreview } from "../../server/http/api/setup-routes.ts";
import { PriceFields } from "../operator/price-fields.tsx";
import { call, ServiceError } from "../service/client.ts";
import { t } from "../text/language.ts";
import { Locale } from "../text/locale.ts";
import { Card } from "../ui/card.tsx";
import { Select, TextField } from "../ui/fields.tsx";
import { Form, TaskProblem, useTask } from "../ui/task.tsx";
import { answersOf, bind, priceFormOf } from "./editor.ts";
import type { Editor } from "./editor.ts";
import { Preview } from "./preview.tsx";

interface TermsProps {
  editor: Editor;
  onConfirmed(name: string): void;
  /** The fields that come first in the same form. */
  children: ComponentChildren;
}

export function Terms({ editor, onConfirmed, children }: TermsProps): VNode {
  const { draft, typed } = editor;
  const [shown, setShown] = useState<{ answers: SetupAnswers; bills: SetupPreview } | undefined>(
    undefined,
  );
  const { currency } = priceFormOf(editor);
  const locale = new Locale({ timezone: draft.timezone, currency, slotMinutes: 15 });
  const preview = async (): Promise<void> => {
    const answers = answersOf(editor);
    try {
      setShown({ answers, bills: await call("POST /api/setup/preview", {}, answers) });
    } catch (error) {
      if (error instanceof ServiceError && error.error === "DraftChanged") await editor.change({});
      throw error;
    }
  };
  return (
    <>
      <Form submit={t("setup.preview")} work={preview}>
        {children}
        <Community editor={editor} locale={locale} />
        <Card title={t("setup.issuer")} lead={t("setup.issuerLead")}>
          <div class="columns">
            <TextField
              {...bind(editor, "issuer")}
              label={t("setup.issuerName")}
              placeholder={typed.name ?? ""}
            />
            <TextField {...bind(editor, "address")} label={t("setup.address")} />
            <TextField {...bind(editor, "iban")} label={t("setup.iban")} />
            <div class="pair level">
              <TextField {...bind(editor, "vat")} label={t("setup.vat")} unit="%" placeholder="0" />
              <TextField {...bind(editor, "taxId")} label={t("setup.taxId")} />
            </div>
          </div>
        </Card>
      </Form>
      {shown && (
        <Preview {...shown} {...{ locale, onConfirmed }} onClose={() => setShown(undefined)} />
      )}
    </>
  );
}

function Community({ editor, locale }: { editor: Editor; locale: Locale }): VNode {
  const task = useTask();
  const { timezone, supply, currency } = editor.draft;
  const zones = [...new Set([timezone, ...Intl.supportedValuesOf("timeZone")])].sort();
  const choose = (options: object): void => task.run(() => editor.change({ options }));
  return (
    <Card title={t("setup.community")} lead={t("setup.communityLead")}>
      <div class="columns">
        <TextField {...bind(editor, "name")} label={t("setup.name")} />
        <div class="pair zone">
          <Select
            label={t("reader.timezone")}
            options={zones.map((value) => ({ value, label: value.replaceAll("_", " ") }))}
            value={timezone}
            onChange={(zone) => choose({ timezone: zone })}
          />
          <TextField {...bind(editor, "currency", currency)} label={t("setup.currency")} />
        </div>
      </div>
      <Select
        label={t("setup.supply")}
        options={(["shared", "own"] as const).map((value) => ({
          value,
          label: t(`setup.supply.${value}`),
        }))}
        hint={t(`setup.supply.${supply}.hint`)}
        value={supply}
        onChange={(kind) => choose({ supply: kind })}
      />
      <TaskProblem task={task} />
      <PriceFields form={priceFormOf(editor)} locale={locale} onChange={editor.type} />
    </Card>
  );
}
