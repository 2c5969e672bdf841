/** Errors, warnings and news, under the picture. */

import { button, create } from "../dom";

export interface Notice {
  kind: "error" | "warning" | "news";
  text: string;
  /** A button that does something about it. */
  action?: [label: string, act: () => void];
}

export class Notices {
  constructor(private readonly place: HTMLElement) {}

  /** In place of those that were there. */
  show(notices: Notice[]): void {
    this.place.replaceChildren(...notices.map(row));
    if (notices.length > 0) {
      this.place.prepend(button("Close", () => this.show([])));
    }
  }

  add(notice: Notice): void {
    if (this.place.childElementCount === 0) {
      this.show([notice]);
    } else {
      this.place.append(row(notice));
    }
  }
}

function row({ kind, text, action }: Notice): HTMLElement {
  const words = create("pre", {}, kind === "news" ? text : `${kind}: ${text}`);
  return create("div", { class: kind }, words, ...(action ? [button(...action)] : []));
}
