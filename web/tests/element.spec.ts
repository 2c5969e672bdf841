/** `<armillary-scene>` in somebody else's page. */

import * as s from "./support";

const { expect, test } = s;
const PAGE = "/pages/figures.html";
const scrolled = (page) => page.evaluate(() => scrollY);

test("several scenes share one download, and fetch the files that they name", async ({ page }) => {
  const asked = [];
  page.on("request", (request) => asked.push(new URL(request.url()).pathname));
  const scene = await s.open(page, PAGE);
  await s.drawn(page.locator("#still"));
  await s.screenshot(page, "figures");
  expect(asked.filter((path) => path.includes("wasm"))).toHaveLength(1);
  expect(asked.filter((path) => /\.ttf|textures/.test(path))).toEqual([]);
  expect(asked).toContain("/pages/a%20robot/meshes/wedge.obj");
  await expect(page.getByRole("alert")).toHaveCount(0);
  await expect(page.getByRole("application", { name: "A wedge and a house" })).toBeVisible();

  // Ry(90°) takes x to -z.
  const xAxis = await scene.evaluate(async (element) => {
    await element.set({ turn: 90 });
    return [...element.use((viewer) => viewer.worldMatrix("house"))].slice(0, 3);
  });
  [0, 0, -1].forEach((value, axis) => expect(xAxis[axis]).toBeCloseTo(value));
  await expect(scene.evaluate((element) => element.set({ trun: 1 }))).rejects.toThrow("the scene has no slot `trun`");
});

test("a bad attribute or a missing file is named in the scene's own place", async ({ page }) => {
  const scene = await s.open(page, PAGE);
  const mistakes = [
    ["camera", "eyes", "unknown camera `eyes`; did you mean `eye`?"],
    ["time", "soon", 'the attribute `time` must be a number, and is "soon"'],
    ["overlay", "axis", "unknown overlay `axis`"],
    ["src", "scenes/lost.ron", "pages/scenes/lost.ron: cannot find this file"],
  ];
  for (const [name, value, message] of mistakes) {
    await scene.evaluate((element, [name, value]) => element.setAttribute(name, value), [name, value]);
    await expect(scene.getByRole("alert")).toContainText(message);
  }
  expect(await s.textOf(scene)).toContain("house");
});

test("the wheel scrolls the page until a scene is clicked, and again once the pointer has left", async ({ page }) => {
  const scene = await s.open(page, PAGE);
  const isTaken = async () => {
    const before = await scrolled(page);
    await page.mouse.wheel(0, 20);
    await page.waitForTimeout(700);
    return (await scrolled(page)) === before;
  };
  await scene.hover();
  expect(await isTaken()).toBe(false);
  await scene.click({ position: { x: 20, y: 100 } });
  expect(await isTaken()).toBe(true);
  await page.mouse.move(900, 100);
  await scene.hover();
  expect(await isTaken()).toBe(false);
  await page.locator("#still").click();
  expect(await isTaken()).toBe(false);
});

test("the browser keeps its shortcuts, and Tab leads in and out", async ({ page }) => {
  const scene = await s.open(page, PAGE);
  await page.evaluate(() => {
    window.taken = [];
    addEventListener("keydown", (event) => event.defaultPrevented && window.taken.push(event.key));
  });
  await page.getByRole("link", { name: "Before" }).focus();
  await page.keyboard.press("Tab");
  await expect(scene.locator("canvas")).toBeFocused();
  const browsers = ["l", "t", "w", "r", "f", "s", "p", "d", "o", "Equal", "Minus", "0"].map((key) => `Control+${key}`);
  for (const keys of [...browsers, "F1", "F3", "F5", "F11", "F12", "Alt+ArrowLeft", "Escape", "ArrowUp", "Tab"]) {
    await page.keyboard.press(keys);
  }
  expect(await page.evaluate(() => window.taken)).toEqual(["ArrowUp"]);
  await expect(page.getByRole("link", { name: "After" })).toBeFocused();
});

test("a moving scene draws only while it can be seen", async ({ page }) => {
  await s.open(page, PAGE);
  const moving = page.locator("#moving");
  const isDrawing = async () => {
    await page.waitForTimeout(400);
    const before = await s.framesOf(moving);
    await page.waitForTimeout(1000);
    return (await s.framesOf(moving)) > before;
  };
  await moving.evaluate((element) => element.ready);
  expect(await isDrawing()).toBe(false);
  await moving.scrollIntoViewIfNeeded();
  expect(await isDrawing()).toBe(true);
  await moving.evaluate((element) => (element.hidden = true));
  expect(await isDrawing()).toBe(false);
  await moving.evaluate((element) => (element.hidden = false));
  await moving.scrollIntoViewIfNeeded();
  await moving.evaluate((element) => element.toggleAttribute("paused"));
  expect(await isDrawing()).toBe(false);
});

test("a scene keeps its text when it is moved in the page", async ({ page }) => {
  const scene = await s.open(page, PAGE);
  await scene.evaluate(async (element, text) => {
    await element.setText(text);
    document.body.prepend(element);
    await element.ready;
  }, s.ball("#00ff00"));
  await s.expectMiddle(scene, [0, 255, 0]);
});

test("if the engine stops, every scene of the page comes back on a new one", async ({ page }) => {
  const scene = await s.open(page, PAGE);
  const still = page.locator("#still");
  await s.atRest(page);
  const frames = await s.framesOf(still);
  // This is what running out of memory throws.
  const crash = (element) =>
    element.use(() => {
      throw new WebAssembly.RuntimeError("unreachable");
    });
  await expect(scene.evaluate(crash)).rejects.toThrow("The engine had to stop");
  await expect.poll(() => s.framesOf(still)).toBeGreaterThan(frames);
  await scene.evaluate((element, text) => element.ready.then(() => element.setText(text)), s.ball("#00ff00"));
  await s.expectMiddle(scene, [0, 255, 0]);
});

test.describe("phone", () => {
  test.use(s.PHONE);

  test("a finger scrolls the page until a scene is tapped", async ({ page }) => {
    const scene = await s.open(page, PAGE);
    const swipeUp = async () => {
      await page.evaluate(() => scrollTo(0, 0));
      await s.swipe(page, [{ x: 100, y: 200 }], [{ x: 100, y: 120 }]);
      await page.waitForTimeout(1500);
      return scrolled(page);
    };
    expect(await swipeUp()).toBeGreaterThan(0);
    await page.evaluate(() => scrollTo(0, 0));
    await page.touchscreen.tap(30, 60);
    const before = await s.placeOf(scene, [0, 0, 2]);
    expect(await swipeUp()).toBe(0);
    expect(await s.placeOf(scene, [0, 0, 2])).not.toEqual(before);

    await page.touchscreen.tap(200, 700);
    expect(await swipeUp()).toBeGreaterThan(0);
  });
});
