/** Every chapter. The expected numbers were worked out from the mathematics, and not with the engine. */

import { readdirSync } from "node:fs";
import { join } from "node:path";
import * as s from "./support";

const { expect, test } = s;

/** For each chapter, the answers to its questions: as typed, or as the words of the right choice. */
const ANSWERS = {
  "01-points": ["5, 3", "(-2, 1)", "10 −4"],
  "02-order": ["6, 2", "0.59, 1.41", "3, -1"],
  "03-rotation": ["1, 0, 0", "0, 1, 0", "20"],
  "04-frames": ["2, -2", /to the right/, "2"],
  "05-hierarchies": ["1.5, 1.6, 0", "1, 6, 0", /and the wrist/],
  "06-camera": ["1, 2, -5", "-1, 0, -4", /Nothing/],
  "07-parallel": ["0.82", "2", /keeps its size/],
  "08-perspective": ["0.25, 0.5", "90", "400, 150"],
  "09-clipping": ["-0.5, 0.5", "4", /lost the sign/],
  "10-depth": ["1/3", /near 0\.1\./, "450, 100"],
};

async function figureOf(page, chapter, name) {
  await page.goto(`course/${chapter}.html`);
  const figure = page.locator(`[data-figure=${name}]`);
  await figure.scrollIntoViewIfNeeded();
  await s.drawn(figure.locator("armillary-scene"));
  return figure;
}

const sentence = (figure) => figure.locator(".sentence");
const set = (figure, label, value) => figure.getByLabel(`${label}, typed`, { exact: true }).fill(String(value));
const press = (figure, name) => figure.getByRole("button", { name, exact: true }).click();

function matrix(figure, name) {
  return figure
    .locator(".numbers table")
    .filter({ has: figure.page().getByText(name, { exact: true }) })
    .locator("td");
}

/** How many pixels are the figures' yellow, in a part of the picture that is given in shares. */
function yellowIn(figure, [left, top, width, height]) {
  return figure.locator("canvas").evaluate(
    (canvas, part) => {
      const { data } = canvas
        .getContext("2d")
        .getImageData(...part.map((share, axis) => share * (axis % 2 ? canvas.height : canvas.width)));
      return data.filter((red, index) => index % 4 === 0 && red > 240 && data[index + 1] > 180 && data[index + 2] < 90)
        .length;
    },
    [left, top, width, height],
  );
}

test("the contents lead to every chapter, and each scene of the course is a figure", async ({ page }) => {
  await page.goto("index.html");
  await page.getByRole("link", { name: "Take the course" }).click();
  await s.screenshot(page, "course");
  await page.locator(".contents a").first().click();
  const figures = [];
  for (const chapter of Object.keys(ANSWERS)) {
    await expect(page).toHaveURL(new RegExp(chapter));
    figures.push(
      ...(await page.locator("figure").evaluateAll((all) => all.map((each) => `${each.dataset.figure}.ron`))),
    );
    await page.locator("[rel=next]").click();
  }
  expect(figures.toSorted()).toEqual(readdirSync(join(s.FIXTURES, "../../assets/course")).toSorted());
  for (const file of figures) {
    expect(s.desktop(".", "check", `built-in:course/${file}`).stderr).toBe("");
  }
});

for (const [chapter, answers] of Object.entries(ANSWERS)) {
  test(`${chapter}: every control works by keyboard to both its ends, and the questions are checked`, async ({
    page,
  }) => {
    await page.goto(`course/${chapter}.html`);
    for (const figure of await page.locator("figure").all()) {
      const scene = figure.locator("armillary-scene");
      await scene.scrollIntoViewIfNeeded();
      await s.drawn(scene);
      await expect(figure.locator(".numbers table").first()).toBeVisible();
      await expect(scene.locator("canvas")).toHaveAttribute("aria-label", /^[A-Z].{80,}\.$/);
      const atFirst = await figure.locator(".numbers").textContent();

      for (const slider of await figure.getByRole("slider").all()) {
        for (const key of ["Home", "End"]) {
          await slider.press(key);
          await expect(sentence(figure)).not.toHaveClass(/trouble/);
          await expect(figure).not.toContainText(/NaN|undefined|inf\b/);
        }
      }
      for (const handle of await figure.locator(".handle").all()) {
        const before = await s.textOf(scene);
        await handle.press("ArrowLeft");
        await handle.press("Shift+ArrowDown");
        if ((await s.textOf(scene)) === before) {
          await handle.press("Shift+ArrowUp");
        }
        expect(await s.textOf(scene)).not.toBe(before);
      }
      await press(figure, "Start again");
      await expect(figure.locator(".numbers")).toHaveText(atFirst);
      await expect(scene.getByRole("alert")).toHaveCount(0);
      await expect.poll(async () => (await s.pictureOf(scene)).colors).toBeGreaterThan(10);
    }
    await s.atRest(page);
    await s.screenshot(page, chapter, { fullPage: true });

    const questions = await page.locator(".question").all();
    expect(questions).toHaveLength(answers.length);
    for (const [index, question] of questions.entries()) {
      const answer = answers[index];
      const isAChoice = answer instanceof RegExp;
      for (const isRight of [false, true]) {
        if (isAChoice) {
          await question
            .locator("label")
            .filter(isRight ? { hasText: answer } : { hasNotText: answer })
            .first()
            .click();
        } else {
          await question.getByRole("textbox").fill(isRight ? answer : answer.replace(/\d/, "7$&"));
        }
        await question.getByRole("button", { name: "Check" }).press("Enter");
        await expect(question.getByRole("status")).toContainText(isRight ? "Right." : "Not yet.");
      }
    }
  });

  test.describe("phone", () => {
    test.use(s.PHONE);

    test(`${chapter} fits the screen`, async ({ page }) => {
      await page.goto(`course/${chapter}.html`);
      for (const scene of await page.locator("armillary-scene").all()) {
        await scene.scrollIntoViewIfNeeded();
        await s.drawn(scene);
      }
      await page.evaluate(() => scrollTo(0, 0));
      await s.screenshot(page, chapter, { fullPage: true });
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(s.PHONE.viewport.width);
    });
  });
}

test("a matrix follows its typed entries and its dragged columns, and opens in the editor", async ({ page }) => {
  const figure = await figureOf(page, "01-points", "columns");
  await press(figure, "Identity");
  await figure.getByLabel("x of the y axis").fill("2");
  await expect(matrix(figure, "M p")).toHaveText(["4", "2", "1"]);

  // The picture is seven units high.
  await s.atRest(page);
  const unit = (await figure.locator("armillary-scene").boundingBox()).height / 7;
  await s.drag(page, await s.middleOf(figure.getByRole("button", { name: "x axis" })), { x: 2 * unit, y: -unit });
  await expect(matrix(figure, "M")).toHaveText(["3", "2", "0", "1", "1", "0", "0", "0", "1"]);
  await expect(figure.getByLabel("x of the x axis")).toHaveValue("3");

  await figure.getByRole("link", { name: "Open in the editor" }).click();
  await expect(s.editorText(page)).toContainText("[(3, 2, 0, 0), (1, 1, 0, 0)");
  await expect(page.locator("#notices")).toBeEmpty();
});

test("T S and S T differ", async ({ page }) => {
  const figure = await figureOf(page, "02-order", "order");
  await set(figure, "R: turn", 0);
  await set(figure, "S: stretch x", 2);
  await expect(sentence(figure)).toHaveText("T R S puts the letter's foot at (3, 1).");
  await press(figure, "Swap T and R");
  await press(figure, "Swap T and S");
  await expect(sentence(figure)).toHaveText("R S T puts the letter's foot at (6, 1).");
});

test("five turns make Rodrigues' matrix, and at a pitch of 90° a roll undoes a yaw", async ({ page }) => {
  const turns = await figureOf(page, "03-rotation", "any-axis");
  await set(turns, "Turns done", 5);
  await expect(matrix(turns, "The product so far")).toHaveText(
    await matrix(turns, "The turn in one step").allTextContents(),
  );

  const gimbal = page.locator("[data-figure=gimbal]");
  await set(gimbal, "Pitch (red)", 90);
  await expect(sentence(gimbal)).toContainText("Locked");
  const pose = await gimbal.locator(".numbers").textContent();
  await press(gimbal, "Yaw and roll +15°");
  await expect(gimbal.getByLabel("Roll (blue), typed")).toHaveValue("15");
  await expect(gimbal.locator(".numbers")).toHaveText(pose);
});

test("a point has other coordinates in another frame, and green normals stay square", async ({ page }) => {
  const figure = await figureOf(page, "04-frames", "two-frames");
  await expect(sentence(figure)).toHaveText("The point p is (5, 3) in A, and (2, 2) in B.");
  await expect(sentence(page.locator("[data-figure=normals]"))).toContainText("green at 90°");
});

test("a camera that looks along its up vector is refused, and comes back", async ({ page }) => {
  const figure = await figureOf(page, "06-camera", "camera");
  await press(figure, "From straight above");
  await expect(sentence(figure)).toContainText("The engine refuses this");
  await press(figure, "From the front");
  await expect(sentence(figure)).toHaveText("In view space the eye is at (0, 0, 0), and the target at (0, 0, −4).");
});

test("cavalier keeps depth, cabinet halves it, and isometric shortens all alike", async ({ page }) => {
  const figure = await figureOf(page, "07-parallel", "parallel");
  const lengths = { Cavalier: [1, 1, 1], Cabinet: [1, 1, 0.5], Plan: [1, 0, 1], Isometric: [0.8165, 0.8165, 0.8165] };
  for (const [name, [x, y, z]] of Object.entries(lengths)) {
    await press(figure, name);
    await expect(sentence(figure)).toHaveText(
      `A unit is drawn ${x} long on the red axis, ${y} on the green, and ${z} on the blue.`,
    );
  }
});

test("a cube has one, two and three vanishing points, and K gives the pixel at which the ball is drawn", async ({
  page,
}) => {
  const cube = await figureOf(page, "08-perspective", "vanishing");
  for (const [index, name] of ["Face on", "Edge on", "Corner on"].entries()) {
    await press(cube, name);
    await expect.poll(async () => (await sentence(cube).textContent()).match(/meet at/g).length).toBe(index + 1);
  }
  const pinhole = page.locator("[data-figure=pinhole]");
  await set(pinhole, "cx", 450);
  await s.atRest(page);
  const [x, y] = (await sentence(pinhole).textContent()).match(/[\d.]+/g).map(Number);
  expect(await yellowIn(pinhole, [x / 600 - 0.004, y / 400 - 0.004, 0.008, 0.008])).toBeGreaterThan(4);
});

test("with no clipping, a tip behind the eye lands at the top of the picture", async ({ page }) => {
  const figure = await figureOf(page, "09-clipping", "clipping");
  const [top, bottom] = [
    [0.03, 0.64, 0.33, 0.06],
    [0.03, 0.765, 0.33, 0.1],
  ];
  await set(figure, "Tip: ahead of the eye", -1);
  await expect(sentence(figure)).toContainText("has 4 corners");
  await s.atRest(page);
  expect([await yellowIn(figure, top), (await yellowIn(figure, bottom)) > 0]).toEqual([0, true]);
  await figure.getByRole("radio", { name: "off" }).check();
  await s.atRest(page);
  expect([(await yellowIn(figure, top)) > 0, await yellowIn(figure, bottom)]).toEqual([true, 0]);
  await set(figure, "Tip: ahead of the eye", 0);
  await expect(sentence(figure)).toContainText("has no image");
});

test("the paint is lost as near shrinks, and not as far grows", async ({ page }) => {
  const figure = await figureOf(page, "10-depth", "depth");
  const paint = async () => {
    await s.atRest(page);
    return yellowIn(figure, [0, 0, 1, 0.5]);
  };
  const whole = await paint();
  await set(figure, "far", 10000);
  expect(await paint()).toBeGreaterThan(0.99 * whole);
  await set(figure, "near", 0.005);
  expect(await paint()).toBeLessThan(0.7 * whole);
  // A step at a distance d is about d² / (near · 2¹⁶).
  await expect(sentence(figure)).toContainText(/one step is 1\.2\d* m long/);
  await s.screenshot(page, "z-fighting");
});
