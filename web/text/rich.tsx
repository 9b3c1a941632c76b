import type { ComponentChildren, VNode } from "preact";
import type { MessageKey } from "../../server/core/language.ts";
import { language } from "./language.ts";

type Tag = (children: ComponentChildren) => VNode;

const TAGS: Record<string, Tag> = {
  b: (children) => <strong>{children}</strong>,
  code: (children) => <code>{children}</code>,
  good: (children) => <strong class="good">{children}</strong>,
  nobr: (children) => <span class="unbroken">{children}</span>,
  roomy: (children) => <span class="roomy">{children}</span>,
  unseen: (children) => <span class="unseen">{children}</span>,
};

/** A message with tags in it, such as `<b>`. Its values stay text, whatever they hold. */
export function rich(key: MessageKey, values?: Record<string, ComponentChildren | Tag>): VNode {
  return <>{language.value.parts<VNode>(key, { ...TAGS, ...values })}</>;
}
