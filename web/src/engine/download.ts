/** Downloads and compiles the WebAssembly, once for a whole page. */

import { SceneError } from "./problem";

/** The build fills these in. The names have a hash, so that a cache never mixes two versions. */
declare const ENGINE: { module: string; glue: string; bytes: number; fonts: string[] };

/** The folder that this script has come from. The engine's files lie there too. */
export const HOME = new URL(".", (document.currentScript as HTMLScriptElement | null)?.src ?? ownAddress());
export const GLUE = new URL(ENGINE.glue, HOME);

const GZIP_SIGNATURE = [0x1f, 0x8b];

/** A script with `type="module"` is not the `currentScript`. */
function ownAddress(): string {
  return document.querySelector<HTMLScriptElement>('script[src*="armillary.js"]')?.src ?? location.href;
}

const listeners = new Set<(share: number) => void>();
let compiled: Promise<WebAssembly.Module> | undefined;
let forPanels: Promise<PanelFiles> | undefined;

/** `onProgress` hears what share has arrived, from 0 to 1. */
export async function compiledModule(onProgress: (share: number) => void): Promise<WebAssembly.Module> {
  listeners.add(onProgress);
  try {
    return await (compiled ??= unpacked(ENGINE.module, progressCounter()).then((bytes) => WebAssembly.compile(bytes)));
  } catch (cause) {
    // The next scene may find the network working again.
    compiled = undefined;
    const hint = cause instanceof WebAssembly.CompileError ? " It needs a browser of 2023 or later." : "";
    throw new SceneError(`The engine did not load (${String(cause)}).${hint}`);
  } finally {
    listeners.delete(onProgress);
  }
}

/** What only the window's panels need. They cannot wait for a download, so all of it comes beforehand. */
export interface PanelFiles {
  /** In the order that the engine takes them. */
  fonts: Uint8Array[];
  /** By their built-in paths. */
  pictures: Map<string, Uint8Array>;
}

/** Those of the scene menu, and of the materials that the Add menu offers. */
const PANEL_PICTURES = ["textures/thumbnails.jpg", "textures/wood.jpg"];

export async function panelFiles(): Promise<PanelFiles> {
  try {
    return await (forPanels ??= downloadPanelFiles());
  } catch (cause) {
    forPanels = undefined;
    throw new SceneError(`The panels did not load (${String(cause)}).`);
  }
}

async function downloadPanelFiles(): Promise<PanelFiles> {
  const picture = async (name: string) => [`built-in:${name}`, await unpacked(`assets/${name}`)] as const;
  const [fonts, pictures] = await Promise.all([
    Promise.all(ENGINE.fonts.map((name) => unpacked(name))),
    Promise.all(PANEL_PICTURES.map(picture)),
  ]);
  return { fonts, pictures: new Map(pictures) };
}

/** Our files are compressed, since not every host compresses by itself. But some have the browser unpack them. */
async function unpacked(
  name: string,
  counter = new TransformStream<Uint8Array, Uint8Array>(),
): Promise<Uint8Array<ArrayBuffer>> {
  const response = await fetch(new URL(name, HOME));
  if (!response.ok || !response.body) {
    throw new Error(`${response.url} gives ${response.status}`);
  }
  const file = await new Response(response.body.pipeThrough(counter)).blob();
  const start = new Uint8Array(await file.slice(0, GZIP_SIGNATURE.length).arrayBuffer());
  const isPacked = GZIP_SIGNATURE.every((byte, index) => start[index] === byte);
  const bytes = isPacked ? file.stream().pipeThrough(new DecompressionStream("gzip")) : file.stream();
  return new Uint8Array(await new Response(bytes).arrayBuffer());
}

function progressCounter(): TransformStream<Uint8Array, Uint8Array> {
  let received = 0;
  return new TransformStream({
    transform(chunk, stream) {
      received += chunk.length;
      listeners.forEach((listener) => listener(Math.min(received / ENGINE.bytes, 1)));
      stream.enqueue(chunk);
    },
  });
}
