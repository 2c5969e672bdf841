/** A person's own files. */

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync, zipSync } from "fflate";
import * as s from "./support";

const { expect, test } = s;

/** A ROS package, whose mesh is named by the package and lies in another folder. */
const PACKAGE = {
  "crane/package.xml": "<package><name>crane_description</name></package>",
  "crane/launch/show.xml": "<launch/>",
  "crane/meshes/jib.obj": "v 0 0 0\nv 1 0 0\nv 0 0.2 0\nv 0 0 0.2\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n",
  "crane/urdf/crane.urdf": `<robot name="crane">
    <link name="tower"><visual><origin xyz="0 0 0.5"/><geometry><box size="0.2 0.2 1"/></geometry></visual></link>
    <link name="jib"><visual><geometry><mesh filename="package://crane_description/meshes/jib.obj"/></geometry></visual></link>
    <joint name="slew" type="continuous"><parent link="tower"/><child link="jib"/><origin xyz="0 0 1"/><axis xyz="0 0 1"/></joint>
  </robot>`,
};
const zipOf = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])));

async function expectOpened(page, name) {
  await expect(page).toHaveTitle(`${name} - Armillary`);
  await s.drawn(s.sceneOf(page));
  await expect(page.locator("#notices")).toBeEmpty();
  expect((await s.pictureOf(s.sceneOf(page))).colors).toBeGreaterThan(200);
}

async function expectCrane(page) {
  await expectOpened(page, "crane.urdf");
  const jib = await s.sceneOf(page).evaluate((scene) => [...scene.use((viewer) => viewer.worldMatrix("jib"))]);
  // The URDF's z is the world's y.
  expect(jib[13]).toBeCloseTo(1);
}

test("a dropped folder opens its robot with its meshes, and is still there after a reload", async ({ page }) => {
  await page.goto("index.html");
  await s.drop(page, join(s.folderWith(PACKAGE), "crane"));
  await expectCrane(page);
  await s.screenshot(page, "dropped");
  await page.reload();
  await expectCrane(page);

  await page.goto("index.html");
  page.on("dialog", (dialog) => dialog.accept());
  await expect(page.locator("#own-work a")).toHaveText(["crane.urdf"]);
  await page.getByRole("button", { name: "Delete crane.urdf" }).click();
  await expect(page.locator("#own-work")).toBeHidden();
});

test("a chosen zip opens, and its download opens on the desktop", async ({ page }) => {
  const folder = s.folderWith({ "crane.zip": zipOf({ ...PACKAGE, "__MACOSX/crane/._a.urdf": "junk" }) });
  await page.goto("index.html");
  const [chooser] = await Promise.all([
    page.waitForEvent("filechooser"),
    page.getByRole("button", { name: "Open a file" }).click(),
  ]);
  await chooser.setFiles(join(folder, "crane.zip"));
  await expectCrane(page);

  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "Download" }).click(),
  ]);
  s.folderWith(unzipSync(readFileSync(await download.path())));
  const checked = s.desktop(folder, "check", "crane/urdf/crane.urdf.ron");
  expect([checked.status, checked.stderr]).toEqual([0, ""]);
});

test("a chosen folder opens its xacro, and offers its other files", async ({ page }) => {
  await page.goto("index.html");
  const [chooser] = await Promise.all([
    page.waitForEvent("filechooser"),
    page.getByRole("button", { name: "Open a folder" }).click(),
  ]);
  const robot = `<robot name="crane" xmlns:xacro="x"><xacro:include filename="$(find crane_description)/urdf/parts.xacro"/></robot>`;
  const { "crane/urdf/crane.urdf": parts, ...others } = PACKAGE;
  const folder = s.folderWith({ ...others, "crane/urdf/parts.xacro": parts, "crane/urdf/whole_crane.xacro": robot });
  await chooser.setFiles(join(folder, "crane"));
  await expectOpened(page, "whole_crane.xacro");
  await page.getByLabel("The file that is shown").selectOption("crane/meshes/jib.obj");
  await expectOpened(page, "jib.obj");
});

test("an MJCF folder and each kind of compressed glTF open", async ({ page }) => {
  await page.goto("index.html");
  await s.drop(page, join(s.FIXTURES, "mjcf"));
  await expect(page).toHaveTitle("workshop.xml - Armillary");
  await expect(page.locator("#notices .error")).toHaveCount(0);
  for (const name of readdirSync(join(s.FIXTURES, "compressed")).filter((name) => name.endsWith(".glb"))) {
    await s.drop(page, join(s.FIXTURES, "compressed", name));
    await expectOpened(page, name);
  }
});

test("a bad file gets the desktop's message, and the last scene stays", async ({ page }) => {
  const files = {
    "cut.urdf": '<robot name="a">\n  <link name="b">\n</robot>',
    "typo.ron": "Scene(nodes: [(mesh: Spere)])",
    "short.glb": "glTF\x02\0\0\0",
    "empty.stl": "",
    "notes.txt": "<img src=x onerror=alert(1)>",
    "needs.xacro": '<robot name="a" xmlns:xacro="http://www.ros.org/wiki/xacro"><link name="$(arg kind)"/></robot>',
    "deep.ron": `Scene(nodes: [${"(children: [".repeat(2000)}${"])".repeat(2000)}])`,
    "endless.xacro": '<robot name="a" xmlns:xacro="x"><xacro:macro name="m"><xacro:m/></xacro:macro><xacro:m/></robot>',
  };
  const folder = s.folderWith(files);
  const scene = await s.open(page, "?new");
  await s.typeScene(page, s.ball("#00ff00"));
  await s.expectMiddle(scene, [0, 255, 0]);
  for (const name of Object.keys(files)) {
    const onTheDesktop = s.desktop(folder, "check", name).stderr;
    expect(onTheDesktop).toContain(`error: ${name}`);
    await s.drop(page, join(folder, name));
    // The command may add a line about its own flags.
    await expect(page.locator("#notices .error pre")).toContainText(name);
    const shown = await page.locator("#notices .error pre").textContent();
    expect(onTheDesktop.slice(0, shown.length)).toBe(shown);
    await s.expectMiddle(scene, [0, 255, 0]);
  }
  await s.screenshot(page, "bad-file");
  await s.typeScene(page, s.ball("#0000ff"));
  await s.expectMiddle(scene, [0, 0, 255]);
});

test("nesting as deep as the limit loads", async ({ page }) => {
  const folder = s.folderWith({
    "deep.ron": `Scene(nodes: [${"(mesh: Box, children: [".repeat(255)}${"])".repeat(255)}])`,
  });
  await page.goto("index.html");
  await s.drop(page, join(folder, "deep.ron"));
  await expect(page).toHaveTitle("deep.ron - Armillary");
  await expect(page.locator("#notices")).toBeEmpty();
});

test("a scene that takes more memory than a browser has is named, and the page lives on", async ({ page }) => {
  // Four million nodes, which is within the engine's limit.
  const level = (depth) => `"p${depth}": (children: [${`(prefab: "p${depth - 1}"),`.repeat(depth === 7 ? 4 : 10)}])`;
  const text = `Scene(prefabs: { "p0": (mesh: Box), ${[1, 2, 3, 4, 5, 6, 7].map(level)} }, nodes: [(prefab: "p7")])`;
  const scene = await s.open(page, "?new");
  await s.drop(page, join(s.folderWith({ "huge.ron": text }), "huge.ron"));
  await expect(page.locator("#notices")).toContainText(/huge\.ron: .*memory/, { timeout: 90_000 });
  await scene.evaluate((element) => element.ready);
  await s.typeScene(page, s.ball("#0000ff"));
  await s.expectMiddle(scene, [0, 0, 255]);
});

test("a zip from a Mac keeps its accents, and a bad first file does not hide the others", async ({ page }) => {
  const mesh = PACKAGE["crane/meshes/jib.obj"];
  // Its names are decomposed UTF-8, with no flag to say so.
  const zip = Buffer.from(zipOf({ "bad.ron": "Scene(", "we___.obj": mesh }));
  const named = Buffer.from(
    zip.toString("latin1").replaceAll("we___", Buffer.from("wé".normalize("NFD") + "r").toString("latin1")),
    "latin1",
  );
  await page.goto("index.html");
  await s.drop(page, join(s.folderWith({ "mac.zip": named }), "mac.zip"));
  await expect(page.locator("#notices")).toContainText("bad.ron:1");
  await page.getByLabel("The file that is shown").selectOption("wér.obj");
  await expectOpened(page, "wér.obj");
});

test("a xacro that lacks an argument can be given it in the editor", async ({ page }) => {
  const robot =
    '<robot name="a" xmlns:xacro="x"><link name="$(arg kind)"><visual><geometry><sphere radius="1"/></geometry></visual></link></robot>';
  await page.goto("index.html");
  await s.drop(page, join(s.folderWith({ "needs.xacro": robot }), "needs.xacro"));
  await page.getByRole("button", { name: "Open it in the editor" }).click();
  await expect(page.locator(".cm-lintRange-error")).toHaveText("needs.xacro");
  await s.typeScene(page, 'Scene(nodes: [(model: "needs.xacro", arguments: { "kind": "ball" })])');
  await expectOpened(page, "placed.ron");
  await page.reload();
  await expectOpened(page, "placed.ron");
});

test("a broken zip, and a folder with no model, are named", async ({ page }) => {
  const folder = s.folderWith({ "cut.zip": zipOf(PACKAGE).subarray(0, 200), "notes/a.txt": "a", "notes/b.txt": "b" });
  await page.goto("index.html");
  await s.drop(page, join(folder, "cut.zip"));
  await expect(page.locator("#notices")).toContainText("cut.zip: cannot unpack it");
  await s.drop(page, join(folder, "notes"));
  await expect(page.locator("#notices")).toContainText("None of these files is a scene or a model");
});

test("the Add menu takes a model from the browser's own dialog", async ({ page }) => {
  const scene = await s.open(page, "?new");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), s.clickWidgets(scene, "Add", "Model")]);
  await chooser.setFiles(join(s.FIXTURES, "compressed/plain.glb"));
  await expect(s.editorText(page)).toContainText("plain.glb");
  await page.reload();
  await expectOpened(page, "scene.ron");
  expect(await s.textOf(scene)).toContain("plain.glb");
});
