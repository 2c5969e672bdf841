/** Writes the site to a folder. `scripts/web` first puts the engine in `generated/`. Usage: build.ts FOLDER. */

import { createHash } from "node:crypto";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, extname, join } from "node:path";
import { buildSync } from "esbuild";
import { licences } from "./licences";
import { coursePages, homePage } from "./pages";
import { drawThumbnails } from "./thumbnails";

const MOST_MODULE_BYTES = 4_000_000;
/** In the order that `rust/fonts.rs` takes them. */
const FONTS = ["monospace", "emoji", "icons"];
/** The first that have WebAssembly's vectors and `DecompressionStream`. */
const BROWSERS = ["chrome110", "firefox115", "safari16.4"];

const site = process.argv[2];
if (!site) {
  throw new Error("usage: build.ts FOLDER");
}

function write(name: string, contents: Uint8Array | string): void {
  const path = join(site ?? "", name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents);
}

/** Under a name with a hash of its contents, so that no cache serves an old one. Returns that name. */
function writeHashed(name: string, contents: Uint8Array): string {
  const hash = createHash("sha256").update(contents).digest("hex").slice(0, 10);
  const hashed = name.replace(".", `-${hash}.`);
  write(hashed, contents);
  return hashed;
}

rmSync(site, { recursive: true, force: true });

const module = readFileSync("generated/engine.wasm.gz");
if (module.length > MOST_MODULE_BYTES) {
  throw new Error(`the WebAssembly is ${module.length} bytes compressed, and may be ${MOST_MODULE_BYTES}`);
}
const engine = {
  module: writeHashed("engine.wasm.gz", module),
  bytes: module.length,
  glue: writeHashed("engine.js", readFileSync("generated/engine.js")),
  fonts: FONTS.map((name) => writeHashed(`assets/${name}.ttf.gz`, readFileSync(`generated/${name}.ttf.gz`))),
};

function bundle(entry: string): Uint8Array {
  const isAScript = extname(entry) === ".ts";
  const { outputFiles } = buildSync({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    write: false,
    target: BROWSERS,
    // A plain script, so that a page needs no `type="module"`, and the script can tell where it came from.
    ...(isAScript && { format: "iife", loader: { ".css": "text" }, define: { ENGINE: JSON.stringify(engine) } }),
  });
  return outputFiles[0]?.contents ?? new Uint8Array();
}

write("armillary.js", bundle("src/armillary.ts"));
const styles = writeHashed("site.css", bundle("pages/styles/site.css"));
const scenes = await drawThumbnails(write);
write("index.html", homePage(scenes, { styles, script: writeHashed("app.js", bundle("src/app.ts")) }));
for (const [name, page] of coursePages({ styles, script: writeHashed("course.js", bundle("src/course.ts")) })) {
  write(name, page);
}
for (const name of readdirSync("../assets/textures")) {
  write(`assets/textures/${name}`, readFileSync(`../assets/textures/${name}`));
}
cpSync("pages/icon.svg", join(site, "icon.svg"));
write("licences.txt", licences());
console.log(`Wrote ${site}. The WebAssembly is ${(module.length / 1e6).toFixed(2)} MB compressed.`);
