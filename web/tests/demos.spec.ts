/** The first page, the demos, and the devices that steer them. */

import { readFileSync } from "node:fs";
import * as s from "./support";

const { expect, test } = s;
const DEMOS = ["workbench", "robot-arm", "solar-system", "solar-system-true"];
const ROOF = [0, 1.6, 0.8];

function widthOfHouse(scene) {
  return Promise.all([-1, 1].map((x) => s.placeOf(scene, [x, 0.6, 0]))).then(([left, right]) => right[0] - left[0]);
}

for (const [size, options] of Object.entries({ desktop: {}, phone: s.PHONE })) {
  test.describe(size, () => {
    test.use(options);

    test("the first page has a card for each of the desktop's scenes, and does not load the engine", async ({
      page,
    }) => {
      const asked = [];
      page.on("request", (request) => asked.push(request.url()));
      await page.goto("index.html");
      const names = s.desktop(".", "list").stdout.match(/^\S+/gm);
      expect(names).toEqual(expect.arrayContaining([...DEMOS, "matrices-2d", "gimbal-lock", "clipping"]));
      await expect(page.locator(".cards b")).toHaveText(names);
      for (const picture of await page.locator(".cards img").all()) {
        await picture.scrollIntoViewIfNeeded();
        await expect.poll(() => picture.evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
      }
      await s.screenshot(page, "home", { fullPage: true });
      expect(asked.filter((url) => url.includes("wasm"))).toEqual([]);

      await page.getByRole("link", { name: "gimbal-lock" }).click();
      await s.drawn(s.sceneOf(page));
      await expect(page).toHaveTitle("gimbal-lock - Armillary");
    });

    for (const name of DEMOS) {
      test(`${name} plays, with a pixel for each of the screen's`, async ({ page }) => {
        const maps = [];
        page.on(
          "request",
          (request) => /textures\/(?!thumbnails|wood)/.test(request.url()) && maps.push(request.url()),
        );
        const scene = await s.open(page, `?scene=${name}`);
        await expect.poll(() => s.framesOf(scene)).toBeGreaterThan(5);
        await s.screenshot(page, name);
        const box = await scene.boundingBox();
        const picture = await s.pictureOf(scene);
        expect(picture.width).toBe(Math.round(box.width) * (options.deviceScaleFactor ?? 1));
        expect(picture.colors).toBeGreaterThan(1000);
        await expect(page.locator("#notices")).toBeEmpty();
        expect(maps.length > 0).toBe(name.startsWith("solar"));
        expect(new Set(maps).size).toBe(maps.length);
      });
    }
  });
}

test("a scene that is not there is named, with the nearest that is", async ({ page }) => {
  await page.goto("?scene=wagn");
  await expect(page.locator("#notices")).toContainText("unknown built-in scene `wagn`; did you mean `wagon`?");
});

test("a progress bar shows while the engine downloads", async ({ page }) => {
  const session = await page.context().newCDPSession(page);
  await session.send("Network.emulateNetworkConditions", {
    offline: false,
    latency: 0,
    downloadThroughput: 1.5e6,
    uploadThroughput: -1,
  });
  await page.goto("?scene=projections");
  const share = () => page.getByRole("progressbar").evaluate((bar) => bar.position);
  await expect.poll(async () => Math.abs((await share()) - 0.5), { intervals: [50] }).toBeLessThan(0.4);
  await s.screenshot(page, "loading");
  await s.drawn(s.sceneOf(page));
  await expect(page.getByRole("progressbar")).toBeHidden();
});

test("the mouse orbits, pans and zooms, the keys fly, and then nothing is drawn", async ({ page }) => {
  const scene = await s.open(page, "?scene=projections");
  const middle = await s.middleOf(scene);
  const moves = [
    // Dragging to the right turns the near side of the house to the right.
    [() => s.drag(page, middle, { x: 60, y: 0 }), (before, now) => now.x > before.x],
    [() => s.drag(page, middle, { x: 0, y: 40 }, "right"), (before, now) => now.y > before.y],
    [() => page.mouse.wheel(0, -100), (before, now) => now.width > before.width],
    [() => page.keyboard.press("s", { delay: 300 }), (before, now) => now.width < before.width],
  ];
  const look = async () => {
    await s.atRest(page);
    const [x, y] = await s.placeOf(scene, ROOF);
    return { x, y, width: await widthOfHouse(scene) };
  };
  for (const [move, isAsExpected] of moves) {
    const before = await look();
    await move();
    expect(isAsExpected(before, await look()), String(move)).toBe(true);
  }
  const frames = await s.framesOf(scene);
  await page.waitForTimeout(1000);
  expect(await s.framesOf(scene)).toBe(frames);
});

test("a slow scene is drawn coarsely during a drag, and finely after it", async ({ page }) => {
  const scene = await s.open(page, "?scene=projections");
  const session = await page.context().newCDPSession(page);
  await session.send("Emulation.setCPUThrottlingRate", { rate: 6 });
  // A coarse frame repeats its rows. No two rows of the floor are alike in a fine one.
  await scene.evaluate((element) => {
    const canvas = element.shadowRoot.querySelector("canvas");
    const rowAt = (y) => canvas.getContext("2d").getImageData(0, y, canvas.width, 1).data.join();
    element.rows = [];
    element.addEventListener("frame", () => {
      element.rows.push(new Set(Array.from({ length: 24 }, (_, y) => rowAt(380 + y))).size);
    });
  });
  const middle = await s.middleOf(scene);
  await page.mouse.move(middle.x, middle.y);
  await page.mouse.down();
  await page.mouse.move(middle.x + 20, middle.y, { steps: 10 });
  await page.mouse.up();
  await session.send("Emulation.setCPUThrottlingRate", { rate: 1 });
  await s.atRest(page);
  const rows = await scene.evaluate((element) => element.rows);
  expect(Math.min(...rows)).toBeLessThanOrEqual(13);
  expect(rows.at(-1)).toBe(24);
});

test("the window's own menus work, and Back undoes a change of scene", async ({ page }) => {
  const scene = await s.open(page, "?scene=projections");
  await s.clickWidgets(scene, "Inspector");
  await s.widget(scene, "Nodes");
  await s.screenshot(page, "inspector");

  const [download] = await Promise.all([page.waitForEvent("download"), s.clickWidgets(scene, "Screenshot")]);
  expect(download.suggestedFilename()).toBe("armillary-projections.png");
  expect(
    readFileSync(await download.path())
      .subarray(1, 4)
      .toString(),
  ).toBe("PNG");

  await s.clickWidgets(scene, "Scene menu", "robot-arm");
  await expect(page).toHaveURL(/scene=robot-arm/);
  await expect(s.editorText(page)).toContainText("six-axis arm");
  await page.goBack();
  await expect(s.editorText(page)).toContainText("classical projections");
});

// No real pad can be plugged into a headless browser, so this one stands in at `navigator.getGamepads`.
test("a gamepad steers, and its buttons act", async ({ page }) => {
  const scene = await s.open(page, "?scene=projections");
  await page.evaluate(() => {
    const buttons = Array.from({ length: 17 }, () => ({ pressed: false, value: 0 }));
    window.pad = { index: 0, id: "A pad", mapping: "standard", axes: [0.02, -0.03, 0, 0], buttons };
    navigator.getGamepads = () => [window.pad, null];
    dispatchEvent(new Event("gamepadconnected"));
  });
  const before = await widthOfHouse(scene);
  // Pushed away from the player, a stick reads -1.
  await page.evaluate(() => (window.pad.axes[1] = -1));
  await expect.poll(() => widthOfHouse(scene), { intervals: [20] }).toBeGreaterThan(before * 1.05);
  await page.evaluate(() => (window.pad.axes[1] = 0));

  // Start goes on to the next scene.
  await page.evaluate(() => (window.pad.buttons[9].pressed = true));
  await page.waitForTimeout(300);
  await page.evaluate(() => (window.pad.buttons[9].pressed = false));
  await expect(page).toHaveURL(/scene=vanishing-points/);
});

test.describe("phone", () => {
  test.use(s.PHONE);

  test("one finger orbits, two zoom, and a tap works the menus", async ({ page }) => {
    const scene = await s.open(page, "?scene=projections");
    const { x, y } = await s.middleOf(scene);
    const [before] = await s.placeOf(scene, ROOF);
    await s.swipe(page, [{ x, y }], [{ x: x + 30, y }]);
    await expect.poll(async () => (await s.placeOf(scene, ROOF))[0]).toBeGreaterThan(before);

    await s.atRest(page);
    const width = await widthOfHouse(scene);
    await s.swipe(
      page,
      [
        { x: x - 40, y },
        { x: x + 40, y },
      ],
      [
        { x: x - 60, y },
        { x: x + 60, y },
      ],
    );
    await s.atRest(page);
    // The fingers went half as far apart again.
    expect((await widthOfHouse(scene)) / width).toBeGreaterThan(1.25);
    expect((await widthOfHouse(scene)) / width).toBeLessThan(1.75);

    for (const name of ["Scene menu", "robot-arm"]) {
      const place = await s.widget(scene, name);
      await s.screenshot(page, "menu");
      await page.touchscreen.tap(place.x, place.y);
    }
    await expect(page).toHaveURL(/scene=robot-arm/);
    await page.getByRole("button", { name: "Editor" }).tap();
    await expect(s.editorText(page)).toContainText("six-axis arm");
    await s.screenshot(page, "editor");
  });
});
