import { dirname, join } from "node:path";
import { ifReadable } from "../errors.js";
import type { Files } from "../files/files.js";
import { isBelow } from "../files/paths.js";

/** Without version control, the root is at most this many folders above the file's own folder. */
const MAX_DISTANCE = 5;
const VERSION_CONTROL = [".git", ".hg", ".jj", ".svn"];
/** A folder that has an entry with such a name is part of a project that renders templates. */
const PROJECT_ENTRY =
  /^(?:\.rulefmt\.yml|Chart\.yaml|charts?|helm|helmfile\..+|ansible\.cfg|roles|playbooks|salt|.+\.tf|.+\.tftpl)$/;

/** Returns true for a folder that many projects share, such as `/`, `/home` or the home folder. */
export function isSharedFolder(files: Files, folder: string): boolean {
  const shared = (files.system.sharedFolders ?? []).map((each) => files.realPathOf(each));
  return (
    dirname(folder) === folder || shared.some((each) => each === folder || isBelow(folder, each))
  );
}

/**
 * Returns the folder below which templates are searched for the files of this real folder. That is
 * the root of the checkout. Without version control it is the outermost folder nearby that looks
 * like a project, or the current folder if that lies further out.
 */
export function findSearchRoot(files: Files, start: string): string {
  const folders: string[] = [];
  for (let folder = start; !isSharedFolder(files, folder); folder = dirname(folder))
    folders.push(folder);

  const checkouts = folders.filter((folder) =>
    VERSION_CONTROL.some((name) => files.exists(join(folder, name))),
  );
  const checkout = checkouts.find((folder) => !isSubmodule(files, folder)) ?? checkouts.at(-1);
  if (checkout !== undefined) return checkout;

  const current = files.realPathOf(".");
  const outermost = folders.findLast(
    (folder, distance) =>
      folder === current || (distance <= MAX_DISTANCE && looksLikeProject(files, folder)),
  );
  return outermost ?? start;
}

/** The templates of the outer repository can read a submodule's files. */
const isSubmodule = (files: Files, folder: string): boolean =>
  /^gitdir: .*[\\/]modules[\\/]/.test(files.readIfPossible(join(folder, ".git")) ?? "");

function looksLikeProject(files: Files, folder: string): boolean {
  const entries = ifReadable(() => files.system.list(folder)) ?? [];
  return entries.some(
    ({ name, kind }) =>
      PROJECT_ENTRY.test(name) ||
      (kind === "directory" && files.exists(join(folder, name, "Chart.yaml"))),
  );
}
