import type { ComponentChildren, VNode } from "preact";
import { t } from "../text/language.ts";
import { shortHash } from "../text/words.ts";
import { Icon } from "./icon.tsx";
import { toast } from "./toast.tsx";

interface Labelled {
  label: string;
  children: ComponentChildren;
}

/** A headline figure, inside `<dl class="stats">`. */
export function Stat({ label, note, children }: Labelled & { note?: ComponentChildren }): VNode {
  return (
    <div>
      <dt>{label}</dt>
      <dd class="figure">{children}</dd>
      {note && <dd class="note">{note}</dd>}
    </div>
  );
}

/** A line of detail, inside `<dl class="facts">`. */
export function Fact({ label, children }: Labelled): VNode {
  return (
    <div>
      <dt>{label}</dt>
      <dd>{children}</dd>
    </div>
  );
}

export async function copyText(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    toast(t("copy.done"));
  } catch {
    // A page served over plain HTTP has no clipboard.
    prompt(t("copy.byHand"), text);
  }
}

/** An address or a hash, shortened. Pressing it copies the whole. */
export function Hash({ value }: { value: string }): VNode {
  return (
    <button type="button" class="hash" title={value} onClick={() => void copyText(value)}>
      <span class="unseen">{t("copy.label")} </span>
      <code>{shortHash(value)}</code>
      <Icon name="copy" />
    </button>
  );
}
