/** Where a scene comes from, and fetching the files that it turns out to need. */

import type { Files } from "#engine";
import { HOME } from "./download";
import type { Engine } from "./engine";
import { SceneError } from "./problem";

export interface Source {
  /** The path of one of the files, or the name of a built-in scene. */
  file: string;
  files?: ReadonlyMap<string, Uint8Array>;
  /** Files that are missing are fetched from here. With none, only built-in ones are. */
  origin?: string;
}

const BUILT_IN = "built-in:";
/** The engine also asks for folders, and for the manifest of each folder that might be a ROS package. */
const WORTH_FETCHING = /(?<!(^|\/)package)\.\w+$/;
/** A string in RON text that looks like the relative path of a model or a picture. */
const NAMED_FILE = /"([^":]+\.(?:ron|urdf|xacro|xml|gltf|glb|obj|stl|ply|dae|png|jpe?g|webp|hdr|exr))"/gi;

/** A file on a web server. Its path in the engine is the one that it has there, so that relative paths work. */
export function sourceAt(address: string): Source {
  const url = new URL(address, document.baseURI);
  return { file: decodeURIComponent(url.pathname.slice(1)), origin: url.origin };
}

/** The engine's copy of a source's files. */
export class Store {
  readonly files: Files;
  private source: Source = { file: "" };
  /** Each is asked for once. */
  private fetched = new Map<string, Promise<boolean>>();

  constructor(
    private readonly engine: Engine,
    /** These stay, whatever the source. */
    private readonly lasting: ReadonlyMap<string, Uint8Array> = new Map(),
  ) {
    this.files = engine.call(() => new engine.exports.Files());
  }

  /** Holds this source's files in place of the last one's. */
  fill(source: Source): void {
    this.source = source;
    this.fetched = new Map();
    this.engine.call(() => this.files.clear());
    this.lasting.forEach((bytes, path) => this.add(path, bytes));
    source.files?.forEach((bytes, path) => this.add(path, bytes));
  }

  /** Gives the memory back. Whatever is still on its way is dropped. */
  close(): void {
    this.source = { file: "" };
    this.engine.call(() => this.files.free());
  }

  add(path: string, bytes: Uint8Array): void {
    this.engine.call(() => this.files.add(path, bytes));
  }

  /** Tries a load again and again, for as long as fetching what it has missed brings anything new. */
  async load<Result>(attempt: () => Result, isStillWanted = () => true): Promise<Result | undefined> {
    for (;;) {
      let outcome: { result: Result } | { error: unknown };
      try {
        outcome = { result: this.engine.call(attempt) };
      } catch (error) {
        outcome = { error };
      }
      const hasMore = await this.fetchMissed();
      if (!isStillWanted()) {
        return undefined;
      }
      if (hasMore) {
        continue;
      }
      if ("error" in outcome) {
        throw outcome.error;
      }
      return outcome.result;
    }
  }

  /** Returns whether any of them has come. */
  private async fetchMissed(): Promise<boolean> {
    // The engine tries several places for a mesh in a package. The first that has it is enough.
    const placesByName = new Map<string, string[]>();
    for (const path of new Set(this.engine.call(() => this.files.takeMissed()))) {
      const name = path.slice(path.lastIndexOf("/") + 1);
      const places = placesByName.get(name) ?? [];
      places.push(path);
      placesByName.set(name, places);
    }
    const arrivals = await Promise.all([...placesByName.values()].map((places) => this.fetchFirst(places)));
    return arrivals.includes(true);
  }

  private async fetchFirst(places: string[]): Promise<boolean> {
    for (const path of places.filter((path) => WORTH_FETCHING.test(path))) {
      if (await this.fetchOnce(path)) {
        return true;
      }
    }
    return false;
  }

  private fetchOnce(path: string): Promise<boolean> {
    const arrival = this.fetched.get(path) ?? this.fetchFile(path);
    this.fetched.set(path, arrival);
    // After a fault of the network, the next load may ask again.
    arrival.catch(() => this.fetched.delete(path));
    return arrival;
  }

  private async fetchFile(path: string): Promise<boolean> {
    const { source, fetched } = this;
    const address = addressOf(path, source);
    const bytes = address && (await bytesAt(address));
    if (!bytes || source !== this.source) {
      return false;
    }
    this.add(path, bytes);
    // A scene's load stops at the first file that it lacks. So fetch them together, and not one in each attempt.
    if (path.endsWith(".ron")) {
      const named = [...new TextDecoder().decode(bytes).matchAll(NAMED_FILE)];
      const paths = named.map(([, name]) => sourceAt(new URL(encoded(name ?? ""), address).href).file);
      await Promise.all([...new Set(paths)].filter((path) => !fetched.has(path)).map((path) => this.fetchOnce(path)));
    }
    return true;
  }
}

/** A path as a URL writes it. */
function encoded(path: string): string {
  return path.split("/").map(encodeURIComponent).join("/");
}

function addressOf(path: string, { origin }: Source): URL | undefined {
  if (path.startsWith(BUILT_IN)) {
    return new URL(`assets/${encoded(path.slice(BUILT_IN.length))}`, HOME);
  }
  return origin ? new URL(`${origin}/${encoded(path)}`) : undefined;
}

/** Nothing, if there is no such file. */
async function bytesAt(address: URL): Promise<Uint8Array | undefined> {
  const SERVER_ERROR = 500;
  try {
    const response = await fetch(address);
    if (response.status >= SERVER_ERROR) {
      throw new Error(`the server gives ${response.status}`);
    }
    // Some hosts answer with their front page for any file that they do not have.
    const isAPage = response.headers.get("content-type")?.startsWith("text/html");
    return response.ok && !isAPage ? new Uint8Array(await response.arrayBuffer()) : undefined;
  } catch (cause) {
    throw new SceneError(`${address.href}: cannot download it (${String(cause)})`);
  }
}
