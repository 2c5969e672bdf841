/** The editor, the work that it keeps, and links. */

import { readFileSync } from "node:fs";
import { deflateRawSync } from "node:zlib";
import * as s from "./support";

const { expect, test } = s;
const linkWith = (text) => `index.html#ron=${deflateRawSync(text).toString("base64url")}`;

test("an error is shown in place, the last good scene stays, and both survive a reload", async ({ page }) => {
  const scene = await s.open(page, "?new");
  await s.typeScene(page, s.ball("#ff0000"));
  await s.expectMiddle(scene, [255, 0, 0]);

  await s.typeScene(page, s.ball("#0000ff").replace('"ball", mesh: Sphere', '"🎈", mesh: Spere'));
  for (const _ of ["before the reload", "after it"]) {
    await expect(page.locator(".cm-lintRange-error"), _).toHaveText("Spere");
    await expect(page.locator("#notices")).toContainText(/scene\.ron:3:27: .*did you mean `Sphere`/);
    await s.expectMiddle(scene, [255, 0, 0]);
    await s.screenshot(page, "editor");
    await page.reload();
  }

  await page.getByRole("button", { name: "Go to line 3" }).click();
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("ArrowRight");
  await page.keyboard.type("h");
  await s.expectMiddle(scene, [0, 0, 255]);
  await expect(page.locator("#notices")).toBeEmpty();
});

test("an edit of a demo is new work, and its download opens on the desktop", async ({ page }) => {
  await s.open(page, "?scene=projections");
  await s.editorText(page).click();
  await page.keyboard.press("Control+Home");
  await page.keyboard.type("// mine\n");
  await expect(page).toHaveURL(/\?work=/);

  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "Download" }).click(),
  ]);
  expect(download.suggestedFilename()).toBe("projections.ron");
  const text = readFileSync(await download.path(), "utf8");
  expect(text).toMatch(/^\/\/ mine\n/);
  const checked = s.desktop(s.folderWith({ "mine.ron": text }), "check", "mine.ron");
  expect([checked.status, checked.stderr]).toEqual([0, ""]);

  const scene = await s.open(page, "?scene=projections");
  expect(await s.textOf(scene)).not.toContain("// mine");
});

test("what is built with the mouse shows in the text, can be renamed, and can be undone", async ({ page }) => {
  const scene = await s.open(page, "?scene=projections");
  await s.clickWidgets(scene, "Scene menu", "New");
  await expect(s.editorText(page)).not.toContainText("house");
  await s.clickWidgets(scene, "Add", "Torus");
  await expect(s.editorText(page)).toContainText("Torus");

  // The menu has the keys until it has closed.
  await s.atRest(page);
  await page.keyboard.press("F2");
  await expect(scene.locator("input")).toBeFocused();
  await page.keyboard.type("doughnut é");
  await page.keyboard.press("Enter");
  await expect(s.editorText(page)).toContainText('name: "doughnut é"');

  await expect(scene.locator("canvas")).toBeFocused();
  await s.atRest(page);
  await page.keyboard.press("Control+z");
  await expect(s.editorText(page)).not.toContainText("doughnut");
  await page.reload();
  await expect(s.editorText(page)).toContainText("Torus");
});

test("a shared link opens the scene in a browser that has never seen it", async ({ page, browser }) => {
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  const scene = await s.open(page, "?new");
  const text = `// Grüße 🎈\n${s.ball("#ff8000")}`;
  await s.typeScene(page, text);
  await s.expectMiddle(scene, [255, 128, 0]);
  await page.getByRole("button", { name: "Share" }).click();
  await expect(page.locator("#notices")).toContainText("on your clipboard");
  const link = await page.evaluate(() => navigator.clipboard.readText());

  const other = await browser.newPage();
  await other.goto(link);
  await s.expectMiddle(s.sceneOf(other), [255, 128, 0]);
  expect(await s.textOf(s.sceneOf(other))).toBe(text);
  await other.close();
});

test("text from a link stays text, and fetches nothing", async ({ page }) => {
  const markup = "<img src=x onerror=document.title='run'><script>document.title='run'</script>";
  const asked = [];
  page.on("request", (request) => asked.push(request.url()));
  await page.goto(linkWith(`Scene(caption: "${markup}", nodes: [(model: "/fixtures/version-1/part.urdf${markup}")])`));
  await expect(page.locator("#notices")).toContainText("<img src=x onerror");
  await expect(s.editorText(page)).toContainText(markup);
  await expect(page.locator("#notices img, #notices script, #editor script, #editor img[src=x]")).toHaveCount(0);
  await expect(page).toHaveTitle("shared.ron - Armillary");

  await page.goto(`?${new URLSearchParams({ scene: markup })}`);
  await expect(page.locator("#notices")).toContainText(markup);
  expect(asked.filter((url) => /fixtures|\/x$/.test(new URL(url).pathname))).toEqual([]);
});

test("a link that is cut short, or that unpacks without end, is refused", async ({ page }) => {
  await page.goto(linkWith(s.ball("red")).slice(0, -20));
  await expect(page.locator("#notices")).toContainText("This link is damaged");
  await page.goto(linkWith(" ".repeat(40 << 20)));
  await expect(page.locator("#notices")).toContainText("larger than the limit of 16 MiB");
  await page.goto("?work=nobodys");
  await expect(page.locator("#notices")).toContainText("This work is not in this browser");
});
