import { button, element, find, prose } from "./dom";

/** Says something above the panes, until it is dismissed or another notice comes. */
export function notify(message: string, undo?: () => void): void {
  const place = find("notice", HTMLElement);
  const closing = (label: string, then?: () => void) =>
    button(label, () => {
      place.replaceChildren();
      find("library", HTMLElement).focus();
      then?.();
    });
  place.replaceChildren(
    element("p", {}, ...prose(message)),
    ...(undo ? [closing("Undo", undo)] : []),
    closing("Dismiss"),
  );
}
