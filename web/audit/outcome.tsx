import type { VNode } from "preact";
import { useCommunity } from "../shell/community.ts";
import { t, translated } from "../text/language.ts";
import { rich } from "../text/rich.tsx";
import { sentence } from "../text/words.ts";
import { Icon } from "../ui/icon.tsx";
import { Notice } from "../ui/notice.tsx";
import type { Difference, Shown, Verdict } from "./protocol.ts";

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
      {passed && <Notice tone="good" title={t("verify.passed")} />}
      <Findings title={t("verify.fault")} findings={faults} />
      <Findings title={t("verify.differs")} findings={differences.map(inWords)} />
      {passed ? (
        <Coverage verdict={verdict} shown={of} />
      ) : (
        <p class="small">{t("verify.advice")}</p>
      )}
      {passed && <TakenAsGiven given={report.takenAsGiven} />}
      {report.notes.map(({ message }) => (
        <Notice tone="info">{sentence(message)}</Notice>
      ))}
      <p class="small muted">
        {rich("verify.trusted", { trusted, block: report.block, address: report.address })}
      </p>
    </>
  );
}

function inWords({ subject, member, figures }: Difference): string {
  const text = figures
    ? t("verify.shownAs", { subject: t(subject), shown: figures.shown, real: figures.real })
    : t("verify.notAsChain", { subject: t(subject) });
  return member === undefined ? text : `${t("common.memberNumber", { member })}: ${text}`;
}

function Findings({ title, findings }: { title: string; findings: string[] }): VNode | null {
  if (findings.length === 0) return null;
  return (
    <Notice tone="bad" title={title}>
      <ul class="bullets">
        {findings.slice(0, MAX_LISTED).map((finding) => (
          <li>{finding}</li>
        ))}
        {findings.length > MAX_LISTED && (
          <li>{t("verify.more", { n: findings.length - MAX_LISTED })}</li>
        )}
      </ul>
    </Notice>
  );
}

function TakenAsGiven({ given }: { given: string[] }): VNode {
  return (
    <div class="small">
      <p>{rich("verify.given")}</p>
      <ul class="bullets">
        {given.map((text) => (
          <li>{sentence(translated(text))}</li>
        ))}
      </ul>
    </div>
  );
}

function Coverage({ verdict: { report }, shown }: { verdict: Verdict; shown: Shown }): VNode {
  const { demo } = useCommunity();
  const { bills, trades } = report.checked;
  const corrected = shown.info.revision > 1;
  const checks = [
    t("verify.contracts"),
    trades > 0 && t("verify.trades", { n: trades }),
    bills > 0 && t("verify.bills", { n: bills, corrected }),
    bills > 0 && report.withEvidence && t("verify.recomputed"),
    shown.own?.bill && t("verify.own"),
    t("verify.service"),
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
          {t("verify.notChecked")} {demo && t("demo.verifyAsOperator")}
        </li>
      )}
    </ul>
  );
}
