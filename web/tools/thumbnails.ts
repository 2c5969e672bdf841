/** Draws the first page's pictures, with the WebAssembly that the site itself runs. */

import { readdirSync, readFileSync } from "node:fs";
import start, { builtInScenes, Files, Picture, type Style } from "../generated/engine.js";

export interface Card {
  name: string;
  about: string;
  isADemo: boolean;
  picture: string;
  width: number;
  height: number;
}

/** The scenes that stand first, and larger, each at a good moment. */
const DEMOS: Record<string, Style> = {
  workbench: { time: 2 },
  "robot-arm": { time: 2 },
  "solar-system": { date: "2025-01-01" },
  "solar-system-true": { moment: "ring-shadows" },
};

export async function drawThumbnails(write: (name: string, contents: Uint8Array) => void): Promise<Card[]> {
  await start({ module_or_path: readFileSync("generated/engine_bg.wasm") });
  const files = new Files();
  for (const name of readdirSync("../assets/textures")) {
    files.add(`built-in:textures/${name}`, readFileSync(`../assets/textures/${name}`));
  }
  return builtInScenes().map(([name, about]) => {
    const isADemo = name in DEMOS;
    const [width, height] = isADemo ? [1120, 630] : [560, 315];
    const drawn = new Picture(files, name);
    drawn.draw(width, height, false, { bare: true, ...(DEMOS[name] ?? { time: 2 }) });
    const picture = `assets/pictures/${name}.jpg`;
    write(picture, drawn.jpeg());
    drawn.free();
    return { name, about, isADemo, picture, width, height };
  });
}
