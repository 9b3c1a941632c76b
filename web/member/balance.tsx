import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { parseMoney } from "../../server/core/units.ts";
import type { MemberInfo, WalletInfo } from "../../server/http/api/members.ts";
import { useCommunity, useLocale } from "../shell/community.ts";
import { Faucet } from "../shell/faucet.tsx";
import { t } from "../text/language.ts";
import { duration } from "../text/words.ts";
import { AmountDialog } from "../ui/amount-dialog.tsx";

const HALF_A_CENT = 5000n;

export function Balance({ wallet, member }: { wallet: WalletInfo; member: MemberInfo }): VNode {
  const { demo, withdrawalNoticeSeconds, disputeWindowSeconds } = useCommunity();
  const locale = useLocale();
  const [dialog, setDialog] = useState<"deposit" | "withdraw" | undefined>(undefined);
  const close = (): void => setDialog(undefined);
  const balance = parseMoney(member.balance);
  const locked = parseMoney(wallet.locked);
  const note =
    balance < 0n
      ? t("balance.owed")
      : locked >= HALF_A_CENT
        ? t("balance.locked", { amount: locale.money(locked) })
        : t("balance.about");

  return (
    <>
      <section class="hero balance" aria-label={t("common.balance")}>
        <div>
          <h2>{t("balance.title")}</h2>
          <p class="headline">{locale.money(balance)}</p>
          <p class="small">{note}</p>
        </div>
        {!wallet.isViewer && (
          <div class="pair">
            <button type="button" class="button primary" onClick={() => setDialog("deposit")}>
              {t("balance.deposit")}
            </button>
            <button type="button" class="button" onClick={() => setDialog("withdraw")}>
              {t("balance.withdraw")}
            </button>
          </div>
        )}
      </section>
      {dialog === "deposit" && (
        <AmountDialog
          title={t("balance.deposit")}
          submit={t("balance.deposit")}
          most={{ micros: parseMoney(wallet.tokens), label: t("wallet.holds") }}
          onClose={close}
          move={async ({ wallet }, micros) => {
            await (await wallet()).deposit(micros);
            return t("balance.deposited", { amount: locale.money(micros) });
          }}
        >
          {demo && <Faucet address={wallet.address} />}
          <p class="small muted">{t("balance.asksTwice")}</p>
        </AmountDialog>
      )}
      {dialog === "withdraw" && (
        <AmountDialog
          title={t("balance.withdraw")}
          submit={t("balance.giveNotice")}
          most={{ micros: parseMoney(wallet.withdrawable), label: t("balance.free") }}
          onClose={close}
          move={async ({ wallet }, micros) => {
            await (await wallet()).requestWithdrawal(micros);
            return t("balance.noticeGiven", { amount: locale.money(micros) });
          }}
        >
          <p class="small muted">
            {t("balance.aboutNotice", { notice: duration(withdrawalNoticeSeconds) })}{" "}
            {disputeWindowSeconds !== null && t("balance.aboutWindow")}{" "}
            {member.withdrawal && t("balance.replaces")}
          </p>
        </AmountDialog>
      )}
    </>
  );
}
