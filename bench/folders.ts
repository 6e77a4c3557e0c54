// Creates the temporary folders of rule files in which the commands are timed.
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { globSync } from "tinyglobby";
import { rulefmtByName, type Folder } from "./commands.js";
import { runOnce } from "./measure.js";

/** Each entry is the name of a file and its content. */
export type Files = readonly (readonly [string, string | Buffer])[];

export function untidyFolder(scratch: string, files: Files): Folder {
  const cwd = mkdtempSync(join(scratch, "rules-"));
  writeFileSync(join(cwd, ".rulefmt.yml"), "edition: 2\n");
  for (const [name, content] of files) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content);
  }
  return { cwd, names: files.map(([name]) => name) };
}

export function tidyFolder(scratch: string, files: Files): Folder {
  const folder = untidyFolder(scratch, files);
  runOnce(rulefmtByName(folder, "--write"));
  return folder;
}

export function readFiles(directory: string, pattern: string): Files {
  const names = globSync(pattern, { cwd: directory, ignore: "**/node_modules" }).sort();
  if (names.length === 0) throw new Error(`${directory} holds no ${pattern}`);
  return names.map((name) => [name, readFileSync(join(directory, name))]);
}

export function describeFiles(files: Files): string {
  const bytes = files.reduce((sum, [, content]) => sum + Buffer.byteLength(content), 0);
  return `${files.length} ${files.length === 1 ? "file" : "files"} of ${(bytes / 1000).toFixed(0)} KB`;
}
