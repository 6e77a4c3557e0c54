import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./cli.js";

export const PAGES = ["README.md", ...readdirSync(join(ROOT, "docs")).map((f) => `docs/${f}`)];

export const readPage = (page) => readFileSync(join(ROOT, page), "utf8");

/** A comment with the command, then a fence with its input and one with its output. */
export const EXAMPLE =
  /<!-- before and after: rulefmt(.*) -->\s+```\w+\n([^]*?)```\s+```\w+\n([^]*?)```/dg;
