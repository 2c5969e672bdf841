/**
 * Times frames in Chromium against `armillary bench --simd baseline --threads 1`, in alternating turns.
 * Usage: bench.ts NATIVE_PROGRAM [SCENE...]. A scene is a built-in name, or a file.
 */

import { execFileSync } from "node:child_process";
import { basename, join, resolve } from "node:path";
import { chromium, type Page } from "@playwright/test";
import type { Renderer } from "../src/engine/picture";
import { LAUNCH, PROJECT, TARGET } from "./browser";
import { host } from "./host";

declare const armillary: { Renderer: typeof Renderer };

const USUAL_SCENES = [
  "workbench",
  "robot-arm",
  "solar-system",
  "solar-system-true",
  "wagon",
  "humanoid",
  "aircraft",
  "mirror",
];
const SIZE = { width: 1280, height: 720 };
const FRAMES = 12;
const FRAMES_A_SECOND = 30;
const TURNS = 5;
const MOST_RATIO = 1.6;

const median = (values: number[]) => values.toSorted((one, other) => one - other)[values.length >> 1] ?? NaN;

function nativeMilliseconds(program: string, scene: string): number {
  const flags = `--simd baseline --threads 1 --size ${SIZE.width}x${SIZE.height} --frames ${FRAMES} --json`;
  const report = execFileSync(program, ["bench", scene, ...flags.split(" ")], { encoding: "utf8" });
  return median((JSON.parse(report) as { frame_ms: number[] }).frame_ms);
}

/** As `armillary bench` does it: one frame to warm up, and then each at its own time. */
async function browserMilliseconds(page: Page, scene: string): Promise<number> {
  const source = scene.includes(".") ? `/files${scene}` : { file: scene };
  const times = await page.evaluate(
    async ([source, size, frames, rate]) => {
      const renderer = await armillary.Renderer.open(source);
      const into = renderer.render(size).image;
      const times = [];
      for (let frame = 0; frame < frames; frame++) {
        const start = performance.now();
        renderer.render({ ...size, into, time: frame / rate });
        times.push(performance.now() - start);
      }
      renderer.close();
      return times;
    },
    [source, SIZE, FRAMES, FRAMES_A_SECOND] as const,
  );
  return median(times);
}

const [program, ...chosen] = process.argv.slice(2);
if (!program) {
  throw new Error("usage: bench.ts NATIVE_PROGRAM [SCENE...]");
}
const scenes =
  chosen.length > 0 ? chosen.map((scene) => (scene.includes(".") ? resolve(PROJECT, scene) : scene)) : USUAL_SCENES;
const folders = scenes.filter((scene) => scene.includes(".")).map((file) => resolve(file, ".."));
const [server, origin] = await host({
  "/site": join(TARGET, "web"),
  ...Object.fromEntries(folders.map((folder) => [`/files${folder}`, folder])),
});
const browser = await chromium.launch(LAUNCH);
const page = await browser.newPage();
await page.goto(`${origin}/site/course/index.html`);
await page.addScriptTag({ url: "../armillary.js" });

console.log(`Chromium ${browser.version()}, ${SIZE.width}x${SIZE.height}, the median of ${TURNS} turns`);
console.log(`${"scene".padEnd(24)}  native ms  browser ms  ratio`);
for (const scene of scenes) {
  // The browser compiles a function well only once it has been seen to matter.
  await browserMilliseconds(page, scene);
  const turns = [];
  for (let turn = 0; turn < TURNS; turn++) {
    turns.push({ native: nativeMilliseconds(program, scene), browser: await browserMilliseconds(page, scene) });
  }
  const ratio = median(turns.map((turn) => turn.browser / turn.native));
  const cells = [
    median(turns.map((turn) => turn.native))
      .toFixed(1)
      .padStart(9),
    median(turns.map((turn) => turn.browser))
      .toFixed(1)
      .padStart(10),
  ];
  const name = scene.includes(".") ? basename(resolve(scene, "..")) : scene;
  console.log([name.padEnd(24), ...cells, ratio.toFixed(2).padStart(5)].join("  "));
  if (ratio > MOST_RATIO) {
    process.exitCode = 1;
  }
}
await browser.close();
server.close();
