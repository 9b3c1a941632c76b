import type { VNode } from "preact";
import { useCommunity, useLocale } from "../shell/community.ts";
import { t } from "../text/language.ts";
import { shortHash } from "../text/words.ts";
import { Segments, Select, TextField } from "../ui/fields.tsx";
import type { Option } from "../ui/fields.tsx";
import type { MandateDraft } from "./mandate.ts";

const KEEPERS = ["service", "device", "nobody"] as const;

function metersFor(
  { keeper, ownMeter }: MandateDraft,
  serviceKey: string | null,
): Option<MandateDraft["meter"]>[] {
  const meters: Option<MandateDraft["meter"]>[] = [];
  if (serviceKey) meters.push({ value: "service", label: t("mandate.keeper.service") });
  if (keeper !== "service") {
    meters.push({
      value: "orchestrator",
      label: keeper === "device" ? t("mandate.theDevice") : t("mandate.keeper.nobody"),
    });
  }
  if (ownMeter) {
    meters.push({ value: "own", label: t("mandate.meterKey", { key: shortHash(ownMeter) }) });
  }
  return meters;
}

interface MandateFieldsProps {
  draft: MandateDraft;
  /** The key with which the service would act for this member. */
  serviceKey: string | null;
  onChange(draft: MandateDraft): void;
}

export function MandateFields({ draft, serviceKey, onChange }: MandateFieldsProps): VNode {
  const { slotMinutes, market } = useCommunity();
  const perKwh = `${useLocale().symbol}/kWh`;
  const bind = <Key extends keyof MandateDraft>(
    name: Key,
  ): { name: Key; value: MandateDraft[Key]; onChange(value: MandateDraft[Key]): void } => ({
    name,
    value: draft[name],
    onChange: (value) => onChange({ ...draft, [name]: value }),
  });
  const keepers = KEEPERS.filter((value) => value !== "service" || serviceKey).map((value) => ({
    value,
    label: t(`mandate.keeper.${value}`),
  }));
  const isSigned = draft.keeper !== "nobody" || draft.meter !== "orchestrator";
  const meters = metersFor(draft, serviceKey);
  const canTrade = draft.keeper !== "nobody" && market !== "none";
  const changeKeeper = (keeper: MandateDraft["keeper"]): void => {
    const usual = keeper !== "device" && serviceKey ? "service" : "orchestrator";
    onChange({ ...draft, keeper, meter: draft.meter === "own" ? "own" : usual });
  };

  return (
    <>
      <Select<MandateDraft["keeper"]>
        label={t("mandate.whoRuns")}
        options={keepers}
        hint={t(`mandate.keeperHint.${draft.keeper}`)}
        value={draft.keeper}
        onChange={changeKeeper}
      />
      {draft.keeper === "device" && (
        <TextField label={t("mandate.address")} placeholder="0x…" {...bind("device")} />
      )}
      {meters.length > 1 && (
        <Select
          label={t("mandate.whoSigns")}
          options={meters}
          hint={!isSigned && t("mandate.unsigned")}
          {...bind("meter")}
        />
      )}
      {canTrade && (
        <Segments
          label={t("mandate.whoOrders")}
          options={[
            { value: false, label: t("mandate.byHand") },
            { value: true, label: t("mandate.automatic") },
          ]}
          {...bind("trades")}
        />
      )}
      {canTrade && draft.trades && (
        <>
          <TextField
            label={t("mandate.maxEnergy", { minutes: slotMinutes })}
            unit="kWh"
            placeholder={t("mandate.noLimit")}
            {...bind("maxKwh")}
          />
          <div class="pair">
            <TextField
              label={t("mandate.maxBid")}
              unit={perKwh}
              signed
              placeholder={t("mandate.noLimit")}
              {...bind("maxBid")}
            />
            <TextField
              label={t("mandate.minOffer")}
              unit={perKwh}
              signed
              placeholder={t("mandate.noLimit")}
              {...bind("minOffer")}
            />
          </div>
        </>
      )}
    </>
  );
}
