import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { parseMoney } from "../../server/core/units.ts";
import type { MemberInfo, WalletInfo } from "../../server/http/api/members.ts";
import { useCommunity, useLocale } from "../shell/community.ts";
import { Faucet } from "../shell/faucet.tsx";
import { duration } from "../text/words.ts";
import { AmountDialog } from "../ui/amount-dialog.tsx";

export function Balance({ wallet, member }: { wallet: WalletInfo; member: MemberInfo }): VNode {
  const { demo, withdrawalNoticeSeconds } = useCommunity();
  const locale = useLocale();
  const [dialog, setDialog] = useState<"deposit" | "withdraw" | undefined>(undefined);
  const close = (): void => setDialog(undefined);
  const balance = parseMoney(member.balance);
  const locked = parseMoney(wallet.locked);
  const note =
    balance < 0n
      ? "You owe this. A deposit pays it off first."
      : locked > 0n
        ? `${locale.money(locked)} of it is set aside for your orders.`
        : "Bills are paid from it, and earnings go into it.";

  return (
    <>
      <section class="hero balance" aria-label="Balance">
        <div>
          <h2>Your balance</h2>
          <p class="headline">{locale.money(balance)}</p>
          <p class="small">{note}</p>
        </div>
        <div class="pair">
          <button type="button" class="button primary" onClick={() => setDialog("deposit")}>
            Deposit
          </button>
          <button type="button" class="button" onClick={() => setDialog("withdraw")}>
            Withdraw
          </button>
        </div>
      </section>
      {dialog === "deposit" && (
        <AmountDialog
          title="Deposit"
          submit="Deposit"
          most={{ micros: parseMoney(wallet.tokens), label: "In your wallet" }}
          onClose={close}
          move={async (actions, micros) => {
            await actions.deposit(micros);
            return `${locale.money(micros)} deposited.`;
          }}
        >
          {demo && <Faucet address={wallet.address} />}
          <p class="small muted">
            Your wallet asks twice: first to approve this amount, and then to pay it in.
          </p>
        </AmountDialog>
      )}
      {dialog === "withdraw" && (
        <AmountDialog
          title="Withdraw"
          submit="Give notice"
          most={{ micros: parseMoney(wallet.withdrawable), label: "Free to withdraw" }}
          onClose={close}
          move={async (actions, micros) => {
            await actions.requestWithdrawal(micros);
            return `You gave notice to withdraw ${locale.money(micros)}.`;
          }}
        >
          <p class="small muted">
            A withdrawal takes {duration(withdrawalNoticeSeconds)} of notice, so that your last
            bills can come in. After that you collect it here. Nobody can block it.
            {member.withdrawal && " This replaces your earlier notice."}
          </p>
        </AmountDialog>
      )}
    </>
  );
}
