/** The notices that must go with a copy of the site. */

import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";

interface Package {
  name: string;
  folder: string;
}

const NOTICE = /^(licen[cs]e|copying|notice)/i;

function cargo(...words: string[]): string {
  return execFileSync("cargo", [...words, "--locked"], { encoding: "utf8", maxBuffer: 1 << 26 });
}

/** Those that are linked into the WebAssembly. */
function crates(): Package[] {
  const target = "wasm32-unknown-unknown";
  const tree = cargo(
    "tree",
    "-p",
    "armillary-web",
    "--target",
    target,
    "--edges",
    "normal,no-proc-macro",
    "--prefix",
    "none",
  );
  const linked = new Set(tree.split("\n").map((line) => line.split(" ", 2).join(" ")));
  const { packages } = JSON.parse(cargo("metadata", "--format-version", "1", "--filter-platform", target)) as {
    packages: { name: string; version: string; license: string | null; manifest_path: string }[];
  };
  return packages
    .filter(({ name, version }) => linked.has(`${name} v${version}`))
    .map(({ name, license, manifest_path }) => ({ name: `${name} (${license})`, folder: dirname(manifest_path) }));
}

/** Those that are bundled into the scripts. */
function npmPackages(): Package[] {
  const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8")) as {
    packages: Record<string, { dev?: boolean; license: string }>;
  };
  return Object.entries(packages)
    .filter(([folder, { dev }]) => folder && !dev)
    .map(([folder, { license }]) => ({ name: `${folder.replace("node_modules/", "")} (${license})`, folder }));
}

function noticesIn(folder: string): string[] {
  const own = readdirSync(folder).filter((name) => NOTICE.test(name));
  // The fonts have theirs beside them, as plain text.
  const fonts = existsSync(join(folder, "fonts")) ? readdirSync(join(folder, "fonts")) : [];
  const ofFonts = fonts.filter((name) => name.endsWith(".txt")).map((name) => join("fonts", name));
  const files = [...own, ...ofFonts].map((name) => join(folder, name)).filter((file) => statSync(file).isFile());
  return files.map((file) => readFileSync(file, "utf8").trim());
}

/** Each text stands once, under the names of all that carry it. */
export function licences(): string {
  const namesByText = new Map<string, Set<string>>();
  for (const { name, folder } of [...crates(), ...npmPackages()]) {
    const texts = noticesIn(folder);
    for (const text of texts.length > 0
      ? texts
      : ["These carry no text of their own, and name their licences as above."]) {
      namesByText.set(text, (namesByText.get(text) ?? new Set<string>()).add(name));
    }
  }
  const parts = [...namesByText].map(([text, names]) => `${[...names].join("\n")}\n\n${text}`);
  return ["Armillary is under the MIT or the Apache-2.0 licence, as you choose.", ...parts].join(
    `\n\n${"=".repeat(80)}\n`,
  );
}
