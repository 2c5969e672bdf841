/** Puts the site's pages together from the parts in `pages/`. */

import { readdirSync, readFileSync } from "node:fs";
import type { Card } from "./thumbnails";

/** The names of the files that a page loads, from the site's root. */
interface Links {
  styles: string;
  script?: string;
}

const COURSE = "From a point to a pixel";

const escaped = (text: string) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

/** A file of `pages/`, with each `{{name}}` filled in. */
function filled(file: string, values: Record<string, string>): string {
  return readFileSync(`pages/${file}`, "utf8").replace(/\{\{(\w+)\}\}/g, (_, name: string) => {
    const value = values[name];
    if (value === undefined) {
      throw new Error(`pages/${file}: there is nothing for {{${name}}}`);
    }
    return value;
  });
}

/** `root` leads from the page to the site's root, so that the site works from any folder. */
function page(title: string, body: string, root: string, { styles, script }: Links): string {
  const tag = script ? `<script defer src="${root}${script}"></script>` : "";
  return filled("layout.html", { title, body, root, styles, script: tag });
}

function card({ name, about, picture, width, height }: Card): string {
  const image = `<img src="${picture}" alt="" width="${width}" height="${height}" loading="lazy" />`;
  return `<li><a href="?scene=${name}">${image}<b>${name}</b><span>${escaped(about)}</span></a></li>`;
}

export function homePage(scenes: Card[], links: Links): string {
  const cards = (areDemos: boolean) =>
    scenes
      .filter(({ isADemo }) => isADemo === areDemos)
      .map(card)
      .join("\n");
  return page("Armillary", filled("home.html", { demos: cards(true), gallery: cards(false) }), "", links);
}

/** Each page by its path. The chapters are the files of `pages/course/`, in the order of their names. */
export function coursePages(links: Links): Map<string, string> {
  const chapters = readdirSync("pages/course")
    .sort()
    .map((file) => {
      const text = readFileSync(`pages/course/${file}`, "utf8");
      const title = /<h1>(.*?)<\/h1>/s.exec(text)?.[1] ?? file;
      const lead = /<p class="lead">(.*?)<\/p>/s.exec(text)?.[1] ?? "";
      return { file, text, title, lead };
    });

  const pages = new Map<string, string>();
  const entries = chapters.map(
    ({ file, title, lead }) => `<li><a href="${file}">${title}</a><span>${lead}</span></li>`,
  );
  const contents = filled("contents.html", { chapters: entries.join("\n") });
  pages.set("course/index.html", page(COURSE, contents, "../", { styles: links.styles }));

  chapters.forEach(({ file, text, title }, index) => {
    const [before, after] = [chapters[index - 1], chapters[index + 1]];
    const body = filled("chapter.html", {
      number: String(index + 1),
      // A line does not break inside (1, 2).
      text: text.replace(/\([−\d.,\s]+\)/g, (tuple) => tuple.replace(/\s+/g, "&nbsp;")),
      previous: before ? `<a rel="prev" href="${before.file}">← ${before.title}</a>` : "",
      next: `<a rel="next" href="${after?.file ?? "index.html"}">${after?.title ?? "All the chapters"} →</a>`,
    });
    pages.set(`course/${file}`, page(`${title} - ${COURSE}`, body, "../", links));
  });
  return pages;
}
