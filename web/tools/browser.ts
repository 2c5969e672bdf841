/** How the tests and the benchmark start Chromium. It is the machine's own, so Playwright downloads none. */

import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";

export const PROJECT = resolve(import.meta.dirname, "../..");
export const TARGET = resolve(PROJECT, process.env.CARGO_TARGET_DIR ?? "target");

function chromium(): string {
  const name = process.env.CHROMIUM ?? "chromium";
  const places = [name, ...(process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name))];
  const found = places.find((place) => existsSync(place));
  if (!found) {
    throw new Error(`there is no ${name}; set CHROMIUM to the browser's path`);
  }
  return found;
}

export const LAUNCH = { executablePath: chromium(), args: ["--disable-gpu", "--disable-quic"] };
