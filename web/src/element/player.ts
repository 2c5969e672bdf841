/** The engine's viewer on a canvas. It draws only while it is in view and has something new to show. */

import type { Problem, Request, Viewer } from "#engine";
import type { PanelFiles } from "../engine/download";
import type { Engine } from "../engine/engine";
import { SceneError } from "../engine/problem";
import { type Source, Store } from "../engine/source";
import type { ViewerEvent } from "./events";

/** What is due within this many milliseconds is drawn at the display's next refresh. */
const ONE_REFRESH = 17;
/** Some browsers refuse a canvas with a longer side. */
const LONGEST_SIDE = 8192;

export interface Host {
  readonly canvas: HTMLCanvasElement;
  /** With none, there is only the picture. */
  readonly panels?: PanelFiles;
  readonly controls: string;
  afterFrame(requests: Request[]): void;
  afterFailure(error: unknown): void;
}

export class Player {
  readonly store: Store;
  private readonly viewer: Viewer;
  private readonly observers: { disconnect(): void }[];
  private readonly closing = new AbortController();
  private isInView = false;
  private hasScene = false;
  /** Counts the loads, so that one which waits for files knows when a later one has replaced it. */
  private loads = 0;
  /** While a scene's files are on their way, what has loaded of it is not worth showing. */
  private isOpening = false;
  private size = { width: 0, height: 0, scale: 0 };
  private animationFrame?: number;
  private timer?: number;

  constructor(
    readonly engine: Engine,
    private readonly host: Host,
  ) {
    const { panels, controls } = host;
    this.store = new Store(engine, panels?.pictures);
    this.viewer = engine.call(
      () => new engine.exports.Viewer(this.store.files, !!panels, controls, panels?.fonts ?? []),
    );

    const inView = new IntersectionObserver((entries) => {
      this.isInView = entries.at(-1)?.isIntersecting ?? false;
      this.schedule();
    });
    const resized = new ResizeObserver(() => this.schedule());
    inView.observe(host.canvas);
    resized.observe(host.canvas);
    this.observers = [inView, resized];
    document.addEventListener("visibilitychange", () => this.schedule(), { signal: this.closing.signal });
    this.followDensity();
  }

  get isShowing(): boolean {
    return (
      this.hasScene && this.isInView && !document.hidden && !this.closing.signal.aborted && !this.engine.hasCrashed
    );
  }

  /** Does something with the viewer, and draws a frame if that has made one due. */
  use<Result>(work: (viewer: Viewer) => Result): Result {
    const result = this.engine.call(() => work(this.viewer));
    this.schedule();
    return result;
  }

  send(event: ViewerEvent): void {
    if (this.hasScene && !this.engine.hasCrashed) {
      this.use((viewer) => viewer.handle(event));
    }
  }

  /** Gives the warnings, or nothing if a later load has replaced this one. */
  async open(source: Source): Promise<Problem[] | undefined> {
    this.store.fill(source);
    this.isOpening = true;
    const warnings = await this.load(() => this.viewer.open(source.file)).catch((error: Error) => {
      // The engine could not say which file it was reading.
      throw this.engine.hasCrashed ? new SceneError(`${source.file}: ${error.message}`) : error;
    });
    this.hasScene ||= warnings !== undefined;
    this.schedule();
    return warnings;
  }

  setText(text: string): Promise<Problem[] | undefined> {
    return this.load(() => this.viewer.setText(text));
  }

  close(): void {
    this.loads++;
    this.closing.abort();
    this.observers.forEach((observer) => observer.disconnect());
    this.schedule();
    if (!this.engine.hasCrashed) {
      this.viewer.free();
      this.store.close();
    }
  }

  private async load(attempt: () => Problem[]): Promise<Problem[] | undefined> {
    const own = ++this.loads;
    const isLatest = () => own === this.loads;
    try {
      return await this.store.load(attempt, isLatest);
    } finally {
      this.isOpening &&= !isLatest();
      this.schedule();
    }
  }

  /** The density changes with the browser's zoom, and when a window moves to another screen. */
  private followDensity(): void {
    const options = { once: true, signal: this.closing.signal };
    const onChange = () => {
      this.followDensity();
      this.schedule();
    };
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", onChange, options);
  }

  private schedule(): void {
    clearTimeout(this.timer);
    if (!this.isShowing || this.isOpening) {
      cancelAnimationFrame(this.animationFrame ?? 0);
      this.animationFrame = undefined;
      return;
    }
    if (this.animationFrame !== undefined || !this.fitCanvas()) {
      return;
    }
    const wait = this.engine.call(() => this.viewer.nextFrame());
    if (wait === undefined) {
      return;
    }
    if (wait > ONE_REFRESH) {
      this.timer = window.setTimeout(() => this.schedule(), wait - ONE_REFRESH / 2);
    } else {
      this.animationFrame = requestAnimationFrame(() => this.draw());
    }
  }

  /** Gives the viewer one pixel for each of the screen's. Returns whether there are any. */
  private fitCanvas(): boolean {
    const { clientWidth, clientHeight } = this.host.canvas;
    const scale = Math.min(devicePixelRatio, LONGEST_SIDE / Math.max(clientWidth, clientHeight));
    const width = Math.round(clientWidth * scale);
    const height = Math.round(clientHeight * scale);
    if (width === 0 || height === 0) {
      return false;
    }
    if (width !== this.size.width || height !== this.size.height || scale !== this.size.scale) {
      this.size = { width, height, scale };
      this.engine.call(() => this.viewer.resize(width, height, scale));
    }
    return true;
  }

  private draw(): void {
    this.animationFrame = undefined;
    const { canvas } = this.host;
    const { width, height } = this.size;
    try {
      const address = this.engine.call(() => this.viewer.draw());
      // This clears the canvas, so it waits until the new pixels are ready.
      if (canvas.width !== width || canvas.height !== height) {
        Object.assign(canvas, { width, height });
      }
      const pixels = new Uint8ClampedArray(this.engine.memory.buffer, address, width * height * 4);
      canvas.getContext("2d")?.putImageData(new ImageData(pixels, width), 0, 0);
      this.host.afterFrame(this.use((viewer) => viewer.takeRequests()));
    } catch (error) {
      this.host.afterFailure(error);
    }
  }
}
