import { button, element, find, prose } from "./dom";

/** Says something above the panes, until it is dismissed or another notice comes. Gives the way to withdraw it. */
export function notify(message: string, undo?: () => void): () => void {
  const place = find("notice", HTMLElement);
  const closing = (label: string, then?: () => void) =>
    button(label, () => {
      place.replaceChildren();
      find("library", HTMLElement).focus();
      then?.();
    });
  const parts = [element("p", {}, ...prose(message)), ...(undo ? [closing("Undo", undo)] : []), closing("Dismiss")];
  place.replaceChildren(...parts);
  return () => parts.forEach((part) => part.remove());
}
