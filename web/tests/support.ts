/** What the tests share. Each test also fails if its page throws, sends anything, or asks another host for anything. */

import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test as base, expect } from "@playwright/test";
import { PROJECT, TARGET } from "../tools/browser";
import { host } from "../tools/host";

export { expect };
export const FIXTURES = join(PROJECT, "tests/fixtures");
/** The site is not at the host's root, since it must work from any folder. */
export const SITE = "/some/folder";
export const PHONE = { viewport: { width: 390, height: 780 }, deviceScaleFactor: 3, hasTouch: true, isMobile: true };

export const test = base.extend({
  origin: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const [server, origin] = await host({
        [SITE]: join(TARGET, "web"),
        "/fixtures": FIXTURES,
        "/pages": join(import.meta.dirname, "pages"),
      });
      await use(origin);
      server.closeAllConnections();
      server.close();
    },
    { scope: "worker" },
  ],
  baseURL: ({ origin }, use) => use(`${origin}${SITE}/`),
  page: async ({ page, origin }, use) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.stack));
    page.on(
      "console",
      (message) => /Content Security Policy|panicked/.test(message.text()) && faults.push(message.text()),
    );
    page.on("request", (request) => {
      const isOwn = request.url().replace("blob:", "").startsWith(origin) || request.url().startsWith("data:");
      if (!isOwn || request.method() !== "GET") {
        faults.push(`${request.method()} ${request.url()}`);
      }
    });
    await page.addInitScript(() => {
      const count = (event) => {
        event.target.frames = (event.target.frames ?? 0) + 1;
        window.lastFrame = performance.now();
      };
      addEventListener("frame", count, { capture: true });
    });
    await use(page);
    expect(faults).toEqual([]);
  },
});

export const sceneOf = (page) => page.locator("armillary-scene").first();
export const framesOf = (scene) => scene.evaluate((element) => element.frames ?? 0);
export const textOf = (scene) => scene.evaluate((element) => element.text);

export async function drawn(scene) {
  await expect.poll(() => framesOf(scene), { timeout: 60_000 }).toBeGreaterThan(0);
}

/** Waits until nothing has been drawn for a while. */
export async function atRest(page) {
  await page.waitForTimeout(100);
  await page.waitForFunction(() => performance.now() - window.lastFrame > 500);
}

/** Opens an address of the site, and gives its first scene once that shows. */
export async function open(page, address) {
  await page.goto(address);
  await sceneOf(page).scrollIntoViewIfNeeded();
  await drawn(sceneOf(page));
  return sceneOf(page);
}

/** A canvas's size, how many colours it has, and the colour in its middle. */
export function pictureOf(scene) {
  return scene.locator("canvas").evaluate((canvas) => {
    const { data, width, height } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const middle = 4 * ((height >> 1) * width + (width >> 1));
    return {
      width,
      height,
      colors: new Set(new Uint32Array(data.buffer)).size,
      middle: [...data.subarray(middle, middle + 3)],
    };
  });
}

/** Where a point of the world shows, as shares of the picture. */
export function placeOf(scene, point) {
  return scene.evaluate(
    (element, point) => [...element.use((viewer) => viewer.placeOf(Float64Array.from(point)))],
    point,
  );
}

export async function middleOf(locator) {
  const box = await locator.boundingBox();
  return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
}

export async function drag(page, from, by, button = "left") {
  await page.mouse.move(from.x, from.y);
  await page.mouse.down({ button });
  await page.mouse.move(from.x + by.x, from.y + by.y, { steps: 5 });
  await page.mouse.up({ button });
}

/** The middle of one of the engine's own widgets, in the page's pixels. */
export async function widget(scene, name) {
  const find = () =>
    scene.evaluate((element, name) => {
      const { widgets } = JSON.parse(element.use((viewer) => viewer.widgetList()));
      const found = widgets.findLast((each) => each.name.startsWith(name));
      const box = element.getBoundingClientRect();
      const middle = (axis) => (found.low[axis] + found.high[axis]) / 2 / devicePixelRatio;
      return found && { x: box.x + middle(0), y: box.y + middle(1) };
    }, name);
  await expect.poll(find, { message: `a widget called ${name}` }).toBeDefined();
  // A menu finds its size in its first frames.
  await scene.page().waitForTimeout(250);
  return find();
}

export async function clickWidgets(scene, ...names) {
  for (const name of names) {
    const { x, y } = await widget(scene, name);
    await scene.page().mouse.click(x, y);
  }
}

/** Fingers that go down at `from` and move to `to`, through the browser's own handling of touch. */
export async function swipe(page, from, to, steps = 8) {
  const session = await page.context().newCDPSession(page);
  const at = (share) =>
    from.map(({ x, y }, id) => ({ id, x: x + (to[id].x - x) * share, y: y + (to[id].y - y) * share }));
  await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: at(0) });
  for (let step = 1; step <= steps; step++) {
    await session.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: at(step / steps) });
  }
  await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
}

/** Drops files or folders from the disk, through the browser's own handling of a drag. */
export async function drop(page, ...files) {
  const session = await page.context().newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", {
      type,
      x: 200,
      y: 300,
      data: { items: [], files, dragOperationsMask: 1 },
    });
  }
}

/** Writes files for this test alone, and returns their folder. */
export function folderWith(files) {
  const folder = test.info().outputPath("files");
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

/** Runs the desktop's program. */
export function desktop(cwd, ...words) {
  return spawnSync(join(TARGET, "debug/armillary"), words, { cwd, encoding: "utf8" });
}

export function screenshot(page, name, options = {}) {
  const size = page.viewportSize().width === PHONE.viewport.width ? "phone" : "desktop";
  return page.screenshot({ path: join(TARGET, "web-screenshots", `${size}-${name}.png`), scale: "css", ...options });
}

export const editorText = (page) => page.locator(".cm-content");

export async function typeScene(page, text) {
  await editorText(page).click();
  await page.keyboard.press("Control+a");
  await page.keyboard.insertText(text);
}

/** A ball of one flat colour, which fills the middle of the picture. */
export const ball = (color) => `Scene(
    nodes: [
        (name: "ball", mesh: Sphere(radius: 1), material: (shading: Unlit, color: "${color}")),
        (name: "eye", transform: [Translate(0, 0, 4)], camera: Perspective(fov_y: 50)),
    ],
)`;

export async function expectMiddle(scene, color) {
  await expect.poll(async () => (await pictureOf(scene)).middle).toEqual(color);
}
