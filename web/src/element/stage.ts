/** What is inside the element: the canvas with its devices, a progress bar, and a place for errors. */

import { create } from "../dom";
import type { PadEvent, ViewerEvent } from "./events";
import { type KeyListener, listenToKeys } from "./keyboard";
import { listenToMouse } from "./mouse";
import type { PadListener } from "./pads";
import type { Player } from "./player";
import styles from "./stage.css";
import { listenToTouch } from "./touch";

export class Stage implements KeyListener, PadListener {
  readonly canvas = create("canvas", { part: "canvas" });
  readonly field = create("input", { tabindex: -1, "aria-label": "Text for the panels", autocapitalize: "off" });
  player?: Player;
  isAlwaysActive = false;
  private hasDevices = false;
  private readonly bar = create("progress", { "aria-label": "Loading" });
  private readonly loading = create("div", { class: "loading", hidden: "" }, "Loading…", this.bar);
  private readonly message = create("pre", { class: "message", part: "message", role: "alert", hidden: "" });
  private readonly frame = create("div", { class: "stage" }, this.canvas, this.field, this.loading, this.message);

  constructor(host: HTMLElement) {
    // A sheet that is made in code is allowed on a page whose policy forbids inline styles.
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(styles);
    const root = host.attachShadow({ mode: "open", delegatesFocus: true });
    root.adoptedStyleSheets = [sheet];
    root.append(this.frame);
    this.message.addEventListener("click", () => getSelection()?.isCollapsed !== false && this.clearMessages());
  }

  get isActive(): boolean {
    return this.frame.classList.contains("active");
  }

  set isActive(isActive: boolean) {
    this.frame.classList.toggle("active", isActive || this.isAlwaysActive);
  }

  get wantsPads(): boolean {
    return this.hasDevices && !!this.player?.isShowing && (this.isAlwaysActive || this.frame.matches(":focus-within"));
  }

  /** A scene with no controls is only a picture, and takes nothing from the page. */
  setUp(hasControls: boolean, description: string): void {
    this.frame.classList.toggle("fixed", !hasControls);
    this.canvas.setAttribute("role", hasControls ? "application" : "img");
    this.canvas.setAttribute("aria-label", description);
    this.isActive = false;
    if (hasControls && !this.hasDevices) {
      this.hasDevices = true;
      this.canvas.tabIndex = 0;
      listenToMouse(this);
      listenToTouch(this);
      listenToKeys(this, this.frame);
    }
  }

  send(event: ViewerEvent): void {
    this.player?.send(event);
  }

  sendPad(event: PadEvent): void {
    this.send({ Pad: event });
  }

  keyOf(code: string): string | undefined {
    return this.player?.isShowing ? this.player.engine.exports.keyOf(code) : undefined;
  }

  /** Moves the focus to the field while a panel waits for text, and back. */
  followText(wantsText: boolean): void {
    const [from, to] = wantsText ? [this.canvas, this.field] : [this.field, this.canvas];
    if (from.matches(":focus")) {
      to.focus({ preventScroll: true });
    }
  }

  /** With no share, it is not known how far the load has come. */
  showProgress(share?: number): void {
    this.loading.hidden = false;
    if (share === undefined) {
      this.bar.removeAttribute("value");
    } else {
      this.bar.value = share;
    }
  }

  hideProgress(): void {
    this.loading.hidden = true;
  }

  addMessage(text: string): void {
    this.message.append(`${text}\n`);
    this.message.hidden = false;
  }

  clearMessages(): void {
    this.message.replaceChildren();
    this.message.hidden = true;
  }
}
