/** `<armillary-scene>`: a live scene in any page. `docs/web.md` lists its attributes, methods and events. */

import type { Problem, Request, Style, Viewer } from "#engine";
import { download } from "../dom";
import { type PanelFiles, panelFiles } from "../engine/download";
import { type Engine, startEngine } from "../engine/engine";
import { problemOf, SceneError } from "../engine/problem";
import { type Source, sourceAt } from "../engine/source";
import { STYLE_ATTRIBUTES, styleOf } from "./attributes";
import { listenToPads } from "./pads";
import { Player } from "./player";
import { fillSlots, type SlotValue } from "./slots";
import { Stage } from "./stage";

const TAG = "armillary-scene";
const SOURCE_ATTRIBUTES = ["src", "scene"];

/** Those of the elements that are in the page. */
const stages = new Set<Stage>();

export class ArmillaryScene extends HTMLElement {
  static readonly observedAttributes = [...SOURCE_ATTRIBUTES, ...STYLE_ATTRIBUTES];

  /** Settles when the scene that the attributes name has loaded, or has failed to. */
  ready: Promise<void> = Promise.resolve();
  private readonly stage = new Stage(this);
  /** The last scene that loaded, and its text if that has changed since. */
  private good?: { source: Source; text?: string };
  private opens = 0;

  connectedCallback(): void {
    stages.add(this.stage);
    this.stage.isAlwaysActive = this.hasAttribute("always-active");
    this.stage.setUp(this.controls !== "none", this.getAttribute("alt") ?? "A 3D scene");
    this.addEventListener("fullscreenchange", this.followFullScreen);
    this.ready = this.good ? this.restore() : this.followAttributes();
  }

  disconnectedCallback(): void {
    stages.delete(this.stage);
    this.opens++;
    this.closePlayer();
  }

  attributeChangedCallback(name: string, before: string | null, now: string | null): void {
    if (!stages.has(this.stage) || before === now) {
      return;
    }
    if (SOURCE_ATTRIBUTES.includes(name)) {
      this.ready = this.followAttributes();
    } else if (this.good && this.stage.player) {
      this.reporting(() => this.applyStyle([name as keyof Style]));
    }
  }

  /** Opens a scene, and gives its warnings. If it throws a `SceneError`, the last scene stays. */
  async open(source: Source): Promise<Problem[]> {
    const own = ++this.opens;
    const isLatest = () => own === this.opens;
    this.stage.showProgress();
    try {
      const [engine, panels] = await Promise.all([
        startEngine((share) => this.stage.showProgress(share < 1 ? share : undefined)),
        this.hasAttribute("panels") ? panelFiles() : undefined,
      ]);
      const warnings = isLatest() ? await this.playerOn(engine, panels).open(source) : undefined;
      if (warnings) {
        this.good = { source };
        this.stage.clearMessages();
        this.stage.send({ Touching: matchMedia("(pointer: coarse)").matches });
        this.reporting(() => this.applyStyle(STYLE_ATTRIBUTES.filter((name) => this.hasAttribute(name))));
        this.emit("load", warnings);
      }
      return warnings ?? [];
    } catch (error) {
      // The last scene needs its own files again, for edits.
      if (isLatest() && this.good && this.stage.player?.engine.hasCrashed === false) {
        this.stage.player.store.fill(this.good.source);
      }
      throw error;
    } finally {
      if (isLatest()) {
        this.stage.hideProgress();
      }
    }
  }

  /** The scene as RON, with all that the person has changed. */
  get text(): string {
    return this.use((viewer) => viewer.text()) ?? "";
  }

  /** Puts another text in the place of the scene's, and gives its warnings. If it throws, nothing has changed. */
  async setText(text: string): Promise<Problem[]> {
    const warnings = await this.player.setText(text);
    if (warnings && this.good) {
      this.good.text = text;
    }
    return warnings ?? [];
  }

  /** Fills the scene's slots. It is drawn coarsely if it has to be, until the calls stop. */
  async set(values: Record<string, SlotValue>): Promise<Problem[]> {
    this.use((viewer) => viewer.hurry());
    return this.setText(fillSlots(this.text, values));
  }

  /** Gives the scene more files, which its text can then name. */
  addFiles(files: ReadonlyMap<string, Uint8Array>): void {
    files.forEach((bytes, path) => this.player.store.add(path, bytes));
    if (this.good) {
      this.good.source = { ...this.good.source, files: new Map([...(this.good.source.files ?? []), ...files]) };
    }
  }

  /** Does something with the engine's viewer, such as reading a node's matrix. */
  use<Result>(work: (viewer: Viewer) => Result): Result {
    return this.player.use(work);
  }

  private get player(): Player {
    if (!this.stage.player) {
      throw new SceneError("no scene has loaded yet; wait for `ready`");
    }
    return this.stage.player;
  }

  private get controls(): string {
    return this.getAttribute("controls") ?? "all";
  }

  private playerOn(engine: Engine, panels?: PanelFiles): Player {
    if (this.stage.player?.engine !== engine) {
      this.closePlayer();
      this.stage.player = new Player(engine, {
        canvas: this.stage.canvas,
        panels,
        controls: this.controls,
        afterFrame: (requests) => this.afterFrame(requests),
        afterFailure: (error) => {
          // To draw this scene again would only stop the next engine too.
          this.good = undefined;
          this.report(problemOf(error));
        },
      });
      engine.addEventListener("crash", this.recover);
    }
    return this.player;
  }

  private closePlayer(): void {
    this.stage.player?.engine.removeEventListener("crash", this.recover);
    this.stage.player?.close();
    this.stage.player = undefined;
  }

  private readonly recover = (): void => {
    this.closePlayer();
    this.ready = this.restore();
  };

  private readonly followFullScreen = (): void => {
    this.stage.player?.use((viewer) => viewer.setFullScreen(this.matches(":fullscreen")));
  };

  private async followAttributes(): Promise<void> {
    const src = this.getAttribute("src");
    const scene = this.getAttribute("scene");
    try {
      if (src ?? scene) {
        const warnings = await this.open(src ? sourceAt(src) : { file: scene ?? "" });
        warnings.forEach((warning) => this.stage.addMessage(`warning: ${warning.message}`));
      }
    } catch (error) {
      this.report(problemOf(error));
    }
  }

  /** Opens the last good scene in a new viewer. */
  private async restore(): Promise<void> {
    const { source, text } = this.good ?? {};
    this.good = undefined;
    try {
      if (source) {
        await this.open(source);
      }
      if (text !== undefined) {
        await this.setText(text);
      }
    } catch (error) {
      this.report(problemOf(error));
    }
  }

  private applyStyle(names: (keyof Style)[]): void {
    const style = styleOf(this, names);
    this.use((viewer) => viewer.setStyle(style));
  }

  private afterFrame(requests: Request[]): void {
    this.stage.followText(this.use((viewer) => viewer.wantsText()));
    for (const request of requests) {
      if (request[0] === "keep" && this.good) {
        this.good.text = request[1];
      }
      // A page may carry it out in its own way.
      if (this.emit("request", request)) {
        this.carryOut(request).catch((error) => this.report(problemOf(error)));
      }
    }
    this.emit("frame", undefined);
  }

  private async carryOut([kind, value]: Request): Promise<void> {
    const name = this.good?.source.file.replace(/^.*[/:]|\.\w+$/g, "") ?? "scene";
    switch (kind) {
      case "full-screen":
        return this.matches(":fullscreen") ? document.exitFullscreen() : this.requestFullscreen();
      case "picture":
        return download(`armillary-${name}.png`, value, "image/png");
      case "save":
        return download(`${name}.ron`, this.text, "text/plain");
      case "copy":
        return navigator.clipboard.writeText(value);
      case "open":
        return void (await this.open({ file: value }));
      case "warning":
      case "error":
        // The viewer shows these itself.
        return console.warn(value.message);
      case "keep":
        return;
      default:
        throw new SceneError("This page does not open files.");
    }
  }

  private reporting(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.report(problemOf(error));
    }
  }

  private report(problem: Problem): void {
    if (this.emit("error", problem)) {
      this.stage.addMessage(problem.message);
    }
  }

  /** Returns false if a listener has called `preventDefault`. */
  private emit(type: string, detail: unknown): boolean {
    return this.dispatchEvent(new CustomEvent(type, { detail, cancelable: true }));
  }
}

// A page may include the script twice.
if (!customElements.get(TAG)) {
  customElements.define(TAG, ArmillaryScene);
  listenToPads(() => [...stages].find((stage) => stage.wantsPads));
}
