/** The list of a person's own work, on the first page. */

import { button, create } from "../dom";
import { allWork, deleteWork, nameOf, type Work } from "./work";

export function listOwnWork(section: HTMLElement, list: HTMLElement): void {
  const row = (work: Work) => {
    const name = nameOf(work.file);
    const remove = button("Delete", () => {
      if (confirm(`Delete your work on ${name}?`)) {
        void deleteWork(work).then(() => listOwnWork(section, list));
      }
    });
    remove.setAttribute("aria-label", `Delete ${name}`);
    const when = new Date(work.changed).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
    const link = create("a", { href: `?work=${encodeURIComponent(work.id)}` }, name);
    return create("li", {}, link, create("span", {}, when), remove);
  };
  try {
    list.replaceChildren(...allWork().map(row));
  } catch {
    // A browser that stores nothing has nothing to list. The studio says so at the first edit.
  }
  section.hidden = list.childElementCount === 0;
}
