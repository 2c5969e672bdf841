/** Pictures with no canvas, with the same bytes as `armillary render` gives. */

import type { Picture, Problem, Style } from "#engine";
import { type Engine, startEngine } from "./engine";
import { type Source, sourceAt, Store } from "./source";

export interface FrameRequest extends Style {
  width: number;
  height: number;
  /** Any of `depth`, `ids` and `normals`. */
  outputs?: string[];
  /** An earlier frame's image, to be filled again if it has the right size. That is faster than a new one. */
  into?: ImageData;
}

export interface Frame {
  image: ImageData;
  outputs: Record<string, Float32Array | Uint32Array>;
}

export class Renderer {
  private constructor(
    private readonly engine: Engine,
    private readonly picture: Picture,
  ) {}

  /** Opens the file at an address, or a source such as `{ file: "wagon" }`. */
  static async open(from: string | Source): Promise<Renderer> {
    const source = typeof from === "string" ? sourceAt(from) : from;
    const engine = await startEngine();
    const store = new Store(engine);
    store.fill(source);
    let picture: Picture | undefined;
    try {
      await store.load(() => {
        picture?.free();
        picture = undefined;
        picture = new engine.exports.Picture(store.files, source.file);
      });
    } finally {
      store.close();
    }
    return new Renderer(engine, picture as Picture);
  }

  get warnings(): Problem[] {
    return this.engine.call(() => this.picture.warnings());
  }

  /** A choice stays for later frames. */
  render({ width, height, outputs = [], into, ...style }: FrameRequest): Frame {
    return this.engine.call(() => {
      this.picture.draw(width, height, outputs.length > 0, style);
      const image = into?.width === width && into.height === height ? into : new ImageData(width, height);
      image.data.set(new Uint8Array(this.engine.memory.buffer, this.picture.pixelsAddress(), image.data.length));
      const output = (name: string) => {
        const bits = this.picture.output(name);
        return [name, name === "ids" ? bits : new Float32Array(bits.buffer)] as const;
      };
      return { image, outputs: Object.fromEntries(outputs.map(output)) };
    });
  }

  /** Gives its memory back. */
  close(): void {
    this.engine.call(() => this.picture.free());
  }
}
