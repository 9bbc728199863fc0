import { find, messageOf } from "../dom";
import { notify } from "../notice";
import { fromFragment, type Shared, toFragment } from "./link";

/** Makes a link on request, and opens the one in the address, now and whenever that changes. */
export function enableSharing(read: () => Shared, open: (shared: Shared) => void): void {
  const follow = () => {
    if (location.hash.length <= 1) return;
    const fragment = location.hash;
    // A reload must bring back the edits that follow, not the link.
    history.replaceState(null, "", location.pathname + location.search);
    fromFragment(fragment).then(open, (error: unknown) => {
      notify(`This link cannot be opened. ${messageOf(error)} Your own work is as it was.`);
    });
  };
  addEventListener("hashchange", follow);
  follow();
  find("share", HTMLButtonElement).addEventListener("click", () => {
    toFragment(read()).then(offer, (error: unknown) => notify(`No link can be made. ${messageOf(error)}`));
  });
}

async function offer(fragment: string): Promise<void> {
  const [field, copied] = [find("link", HTMLInputElement), find("copied", HTMLElement)];
  field.value = new URL(fragment, location.href).href;
  copied.textContent = "";
  find("share-dialog", HTMLDialogElement).showModal();
  field.select();
  field.scrollLeft = 0;
  try {
    await navigator.clipboard.writeText(field.value);
    copied.textContent = "Copied to the clipboard.";
  } catch {
    copied.textContent = "Copy the link from above.";
  }
}
