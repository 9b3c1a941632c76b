import type { VNode } from "preact";
import { chooseWallet } from "../shell/account.tsx";
import { useCommunity } from "../shell/community.ts";
import { hrefOf } from "../shell/router.ts";
import { t } from "../text/language.ts";
import { Disc, Notice } from "../ui/notice.tsx";
import { Street } from "./street.tsx";

const PROMISES = [
  { icon: "sun", name: "share" },
  { icon: "receipt", name: "ceiling" },
  { icon: "shield", name: "check" },
] as const;

/** A key shares energy whatever the prices, so nobody is promised a saving. */
const OWN_SUPPLY_PROMISES = [
  { icon: "sun", name: "allocated" },
  { icon: "receipt", name: "ownSupplier" },
  { icon: "shield", name: "check" },
] as const;

export function Welcome(): VNode {
  const { name, members, demo, supply } = useCommunity();
  return (
    <div class="stack">
      <section class="hero welcome">
        <div class="form">
          <h1>{t("welcome.title")}</h1>
          <p>{t("welcome.lead", { name, members })}</p>
          <div class="row">
            <button type="button" class="button primary" onClick={chooseWallet}>
              {demo ? t("demo.try") : t("signIn.button")}
            </button>
            <a class="button" href={hrefOf({ view: "market" })}>
              {t("welcome.market")}
            </a>
          </div>
        </div>
        <Street />
      </section>
      {!demo && (
        <Notice tone="neutral" title={t("welcome.new")}>
          {t("welcome.newText")}
        </Notice>
      )}
      <ul class="trio promises">
        {(supply === "own" ? OWN_SUPPLY_PROMISES : PROMISES).map(({ icon, name: promise }) => (
          <li class="card">
            <Disc icon={icon} tone="good" />
            <div>
              <h2>{t(`welcome.${promise}`)}</h2>
              <p class="muted">{t(`welcome.${promise}Text`)}</p>
            </div>
          </li>
        ))}
      </ul>
    </div>
  );
}
