/** Small helpers for the page. Whatever they are given becomes text, and never markup. */

type Child = Node | string;

export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string | number> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, String(value));
  }
  element.append(...children);
  return element;
}

export function button(label: string, onClick: () => void): HTMLButtonElement {
  const element = create("button", { type: "button" }, label);
  element.addEventListener("click", onClick);
  return element;
}

/** An element that the page is known to have. */
export function find<Kind extends Element>(
  selector: string,
  kind: new () => Kind,
  within: ParentNode = document,
): Kind {
  const element = within.querySelector(selector);
  if (!(element instanceof kind)) {
    throw new Error(`the page has no ${selector}`);
  }
  return element;
}

/** Saves a file in the person's downloads. */
export function download(name: string, contents: BlobPart, type: string): void {
  /** The browser has long begun to save it by then. */
  const KEEP_MILLISECONDS = 60_000;
  const address = URL.createObjectURL(new Blob([contents], { type }));
  create("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), KEEP_MILLISECONDS);
}
