/** The same bytes as on every other machine. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, FIXTURES, test } from "./support";

const [WIDTH, HEIGHT] = [301, 187];
const OUTPUTS = { depth: ["f4", ""], ids: ["u4", ""], normals: ["f4", ", 3"] };
const NUMBERS = ["samples", "focus", "morph"];

/** A row's flags, as a request to `Renderer.render`. */
function requestOf(flags) {
  const request = { width: WIDTH, height: HEIGHT, outputs: [] };
  for (const [, name, value] of flags.matchAll(/--(\w+)(?: ([^-\s]\S*))?/g)) {
    if (name in OUTPUTS) {
      request.outputs.push(name);
    } else {
      request[name] = name === "overlay" ? value.split(",") : NUMBERS.includes(name) ? Number(value) : (value ?? true);
    }
  }
  return request;
}

/** What stands before the numbers in a .npy file of version 1. */
function npyHeader(output) {
  const [type, channels] = OUTPUTS[output];
  const text = `{'descr': '<${type}', 'fortran_order': False, 'shape': (${HEIGHT}, ${WIDTH}${channels}), }`;
  return Buffer.from(`\x93NUMPY\x01\x00\x76\x00${text.padEnd(117)}\n`, "latin1");
}

function fnv1a(bytes) {
  let hash = 0xcbf29ce484222325n;
  for (const byte of bytes) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  }
  return hash.toString(16).padStart(16, "0");
}

test("the committed frame hashes hold", async ({ page }) => {
  const table = readFileSync(join(FIXTURES, "frames/hashes.txt"), "utf8");
  const rows = table.split("\n").filter((line) => line && !line.startsWith("#"));
  expect(rows.length).toBeGreaterThan(20);
  await page.goto("course/index.html");
  await page.addScriptTag({ url: "../armillary.js" });

  const found = [];
  for (const row of rows) {
    const [, scene, ...flags] = row.split(" ");
    const request = requestOf(flags.join(" "));
    const [pixels, ...outputs] = await page.evaluate(
      async ([scene, request]) => {
        const renderer = await window.armillary.Renderer.open(`/fixtures/frames/${scene}`);
        const { image, outputs } = renderer.render(request);
        renderer.close();
        return [image.data, ...Object.values(outputs)].map((array) => new Uint8Array(array.buffer));
      },
      [scene, request],
    );
    const files = outputs.flatMap((bytes, index) => [npyHeader(request.outputs[index]), bytes]);
    found.push([fnv1a(Buffer.concat([pixels, ...files])), scene, ...flags].join(" "));
  }
  expect(found).toEqual(rows);
});
