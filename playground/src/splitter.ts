import { find } from "./dom";

const [LEAST, MOST, STEP] = [15, 85, 5];

/** Lets a separator share the room between its panes, by dragging or by the arrow keys. It sets `--ID` on `main`. */
export function enableSplitter(id: string): void {
  const [handle, main] = [find(id, HTMLElement), find("panes", HTMLElement)];
  const setShare = (percent: number) => {
    handle.ariaValueNow = String(Math.round(Math.min(MOST, Math.max(LEAST, percent))));
    main.style.setProperty(`--${id}`, `${handle.ariaValueNow}%`);
  };
  handle.addEventListener("keydown", (event) => {
    const by = { ArrowLeft: -STEP, ArrowUp: -STEP, ArrowRight: STEP, ArrowDown: STEP }[event.key];
    if (by === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    setShare(Number(handle.ariaValueNow) + by);
  });
  handle.addEventListener("pointerdown", (event) => handle.setPointerCapture(event.pointerId));
  handle.addEventListener("pointermove", ({ pointerId, x, y }) => {
    if (!handle.hasPointerCapture(pointerId)) return;
    const { left, top, width, height } = main.getBoundingClientRect();
    setShare(100 * (handle.ariaOrientation === "vertical" ? (x - left) / width : (y - top) / height));
  });
  setShare(Number(handle.ariaValueNow));
}
