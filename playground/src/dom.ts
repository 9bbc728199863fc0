type Child = Node | string | null | false;

/** A new element. A string among its children is always text. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children.filter((child) => child !== null && child !== false));
  return made;
}

export function button(label: string, onClick: () => void): HTMLButtonElement {
  const made = element("button", {}, label);
  made.addEventListener("click", onClick);
  return made;
}

/** An element of `index.html`. */
export function find<Found extends HTMLElement>(id: string, type: new () => Found): Found {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${type.name} "${id}"`);
  return found;
}

/** A message of the generator or the runtime, in which code stands between backticks. */
export function prose(message: string): Child[] {
  return message.split(/`([^`\n]+)`/).map((part, index) => (index % 2 ? element("code", {}, part) : part));
}

/** Markup that `earley_tools::draw` wrote, and in which it has escaped users' text. No script in it could run. */
export function drawing(markup: string): Node[] {
  const { body } = new DOMParser().parseFromString(markup, "text/html");
  // A picture shrinks to fit, but only while it can be read.
  for (const svg of body.querySelectorAll("svg")) {
    for (const side of ["width", "height"])
      svg.style.setProperty(`min-${side}`, `${0.7 * Number(svg.getAttribute(side))}px`);
  }
  return [...body.childNodes];
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
