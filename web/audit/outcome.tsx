import type { VNode } from "preact";
import { useCommunity } from "../shell/community.ts";
import { count, sentence } from "../text/words.ts";
import { Icon } from "../ui/icon.tsx";
import { Notice } from "../ui/notice.tsx";
import type { Shown, Verdict } from "./protocol.ts";

const MAX_LISTED = 8;

/** What a verification found, and just what it did and did not cover. */
export function Outcome({
  verdict,
  trusted,
  of,
}: {
  verdict: Verdict;
  trusted: string;
  of: Shown;
}): VNode {
  const { report, differences } = verdict;
  const faults = report.faults.map(({ message }) => sentence(message));
  const passed = report.ok && differences.length === 0;
  return (
    <>
      {passed && <Notice tone="good" title="Verified: this day matches the chain" />}
      <Findings title="Not verified: the audit found a fault" findings={faults} />
      <Findings title="Not verified: this page differs from the chain" findings={differences} />
      {passed ? (
        <Coverage verdict={verdict} shown={of} />
      ) : (
        <p class="small">
          If the day changed a moment ago, verify again. If it still fails, tell your operator and
          your neighbours. You can withdraw your money without anyone's help.
        </p>
      )}
      {passed && <TakenAsGiven given={report.takenAsGiven} />}
      {report.notes.map(({ message }) => (
        <Notice tone="info">{sentence(message)}</Notice>
      ))}
      <p class="small muted">
        The chain was read through <strong>{trusted}</strong>, up to block{" "}
        {report.block.toLocaleString("en")}. The check trusts that endpoint, this page's code, and
        that your community's address is <code>{report.address}</code>.
      </p>
    </>
  );
}

function Findings({ title, findings }: { title: string; findings: string[] }): VNode | null {
  if (findings.length === 0) return null;
  return (
    <Notice tone="bad" title={title}>
      <ul class="bullets">
        {findings.slice(0, MAX_LISTED).map((finding) => (
          <li>{finding}</li>
        ))}
        {findings.length > MAX_LISTED && <li>And {findings.length - MAX_LISTED} more.</li>}
      </ul>
    </Notice>
  );
}

function TakenAsGiven({ given }: { given: string[] }): VNode {
  return (
    <div class="small">
      <p>
        <strong>Taken as given.</strong> Only this day was read, with its corrections. The command{" "}
        <code>commonwatt audit</code> checks these too:
      </p>
      <ul class="bullets">
        {given.map((text) => (
          <li>{sentence(text)}</li>
        ))}
      </ul>
    </div>
  );
}

function Coverage({ verdict: { report }, shown }: { verdict: Verdict; shown: Shown }): VNode {
  const { demo } = useCommunity();
  const { bills, trades } = report.checked;
  const corrections = shown.info.revision > 1 ? ", corrections included" : "";
  const checks = [
    "The contracts are the published ones, and the money that they hold adds up.",
    trades > 0 && `${count(trades, "trade")}: signed, within the orders, and within the tariff.`,
    bills > 0 && `${count(bills, "bill")}${corrections}: signed, and none above its ceiling.`,
    bills > 0 && report.withEvidence && "Every bill was worked out again from the readings.",
    shown.own?.bill && "Your bill, saving, balance and total readings agree with the chain.",
    "The service gave the true tariff, prices, bills, signers and transactions.",
  ];
  return (
    <ul class="checks">
      {checks.filter(Boolean).map((text) => (
        <li>
          <span class="good">
            <Icon name="check" />
          </span>
          {text}
        </li>
      ))}
      {bills > 0 && !report.withEvidence && (
        <li class="muted">
          <Icon name="info" />
          Not checked: how the saving was split. That takes everyone's readings, which only the
          operator and auditors may see.
          {demo && " Switch to the wallet called Operator to check that too."}
        </li>
      )}
    </ul>
  );
}
