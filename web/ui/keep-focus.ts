/** What can stand in for a control that has gone. */
const SURROUNDINGS = "tr, li, form, section, dialog, main";

/**
 * A button often goes once it has done its work, as Cancel does. The browser would then send a
 * keyboard or a screen reader back to the top of the page, so the focus moves to what was around it.
 */
export function keepFocus(): void {
  let focused: EventTarget[] = [];
  const isLost = (): boolean => document.activeElement === document.body;
  const isGone = (): boolean => (focused[0] as Element | undefined)?.isConnected === false;

  addEventListener("focusin", (event) => (focused = event.composedPath()));
  // Someone who clicks on an empty spot has left the control by choice.
  addEventListener("focusout", () =>
    setTimeout(() => {
      if (isLost() && !isGone()) focused = [];
    }),
  );
  new MutationObserver(() => {
    if (!isLost() || !isGone()) return;
    const around = focused.find(
      (each): each is HTMLElement =>
        each instanceof HTMLElement && each.isConnected && each.matches(SURROUNDINGS),
    );
    if (!around) return;
    around.tabIndex = -1;
    around.focus({ preventScroll: true });
  }).observe(document.body, { childList: true, subtree: true });
}
