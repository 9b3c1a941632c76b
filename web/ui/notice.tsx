import type { ComponentChildren, VNode } from "preact";
import { t } from "../text/language.ts";
import { Icon } from "./icon.tsx";
import type { IconName } from "./icon.tsx";

export type Tone = "neutral" | "good" | "info" | "warn" | "bad";

const ICONS: Record<Tone, IconName> = {
  neutral: "info",
  good: "check",
  info: "info",
  warn: "alert",
  bad: "alert",
};

interface NoticeProps {
  tone: Tone;
  title?: string;
  action?: ComponentChildren;
  children?: ComponentChildren;
}

export function Notice({ tone, title, action, children }: NoticeProps): VNode {
  return (
    <div class={`notice tone-${tone}`} role={tone === "bad" ? "alert" : "status"}>
      <div>
        <Icon name={ICONS[tone]} />
        {title && <strong>{title}</strong>}
        {children && <div>{children}</div>}
      </div>
      {action}
    </div>
  );
}

export function Badge({ tone, label }: { tone: Tone; label: string }): VNode {
  return <span class={`badge tone-${tone}`}>{label}</span>;
}

export function Disc({ icon, tone = "neutral" }: { icon: IconName; tone?: Tone }): VNode {
  return (
    <span class={`disc tone-${tone}`}>
      <Icon name={icon} />
    </span>
  );
}

interface EmptyProps extends Omit<NoticeProps, "tone"> {
  icon: IconName;
  title: string;
}

/** Says why there is nothing here, and what would change that. */
export function Empty({ icon, title, action, children }: EmptyProps): VNode {
  return (
    <div class="empty">
      <Disc icon={icon} />
      <strong>{title}</strong>
      {children && <p>{children}</p>}
      {action}
    </div>
  );
}

export function Skeleton(): VNode {
  return (
    <div class="skeleton" role="status">
      <span class="unseen">{t("common.loading")}</span>
      <i />
      <i />
      <i />
    </div>
  );
}
