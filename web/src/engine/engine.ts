/** The running engine, which all the scenes of a page share. */

import type * as Exports from "#engine";
import { compiledModule, GLUE } from "./download";
import { isProblem, SceneError } from "./problem";

const CRASHED =
  "The engine had to stop, most likely for want of memory: a browser gives it at most 4 GB. " +
  "The desktop program can open larger files.";

let current: Promise<Engine> | undefined;
let starts = 0;

/** It has a `crash` event, after which nothing of it may be used. `startEngine` then gives a new one. */
export class Engine extends EventTarget {
  hasCrashed = false;

  constructor(
    readonly exports: typeof Exports,
    readonly memory: WebAssembly.Memory,
  ) {
    super();
  }

  /** Every call into the WebAssembly goes through here. It throws only a `SceneError`. */
  call<Result>(work: () => Result): Result {
    if (this.hasCrashed) {
      throw new SceneError(CRASHED);
    }
    try {
      return work();
    } catch (thrown) {
      if (isProblem(thrown)) {
        throw new SceneError(thrown);
      }
      // A trap, or a stack that has overflowed, leaves the module's memory in no known state.
      if (thrown instanceof WebAssembly.RuntimeError || thrown instanceof RangeError || isFirefoxOverflow(thrown)) {
        this.hasCrashed = true;
        current = undefined;
        queueMicrotask(() => this.dispatchEvent(new Event("crash")));
        throw new SceneError(CRASHED);
      }
      throw thrown;
    }
  }
}

function isFirefoxOverflow(thrown: unknown): boolean {
  return thrown instanceof Error && thrown.name === "InternalError";
}

/** `onProgress` hears what share of the download has arrived. */
export async function startEngine(onProgress: (share: number) => void = () => {}): Promise<Engine> {
  const module = await compiledModule(onProgress);
  return (current ??= instantiate(module));
}

async function instantiate(module: WebAssembly.Module): Promise<Engine> {
  // The glue keeps its instance in a variable of its own. Under another address, it is loaded afresh.
  const address = new URL(`#${starts++}`, GLUE).href;
  try {
    const exports = (await import(address)) as typeof Exports;
    const { memory } = await exports.default({ module_or_path: module });
    return new Engine(exports, memory);
  } catch (cause) {
    current = undefined;
    throw new SceneError(`The engine did not start (${String(cause)}).`);
  }
}
