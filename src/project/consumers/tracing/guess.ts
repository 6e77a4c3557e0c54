import { basename, dirname, join } from "node:path";
import { isBelow } from "../../files/paths.js";
import type { Repository } from "../repository.js";
import type { RuleData } from "../rule-data.js";
import { anyOf, fieldOf, listOf, NO_QUERY, type Value } from "../value.js";

const ANSIBLE_FOLDER =
  /[\\/](?:roles[\\/].+[\\/](?:defaults|vars|tasks)|group_vars|host_vars)[\\/]/;

export const NAMES_EXPR = /\.expr\b|["']expr["']/;

/** Returns true for a file at or below a folder that has a `Chart.yaml`. */
export function isInChart({ files, root }: Repository, path: string): boolean {
  for (let folder = dirname(path); folder.startsWith(root); folder = dirname(folder)) {
    if (files.exists(join(folder, "Chart.yaml"))) return true;
    if (folder === root) break;
  }
  return false;
}

/**
 * Describes what a script could pass from this file to a template whose caller is not in sight: the
 * parsed file, or a part that keys lead to. Values of Helm and Ansible have a known reader already.
 */
export function possibleInputFrom(repository: Repository, { path, root }: RuleData): Value {
  const isClaimed = ANSIBLE_FOLDER.test(path.slice(repository.root.length));
  if (isClaimed || isInChart(repository, path)) return NO_QUERY;
  const parts = new Set([root]);
  for (const part of parts) for (const field of part.fields?.values() ?? []) parts.add(field);
  // A file that is one rule would be passed in a list, with other such files.
  const asInput = (part: Value): Value => (fieldOf(part, "expr").isQuery ? listOf(part) : part);
  return anyOf([...parts].filter((part) => !part.isQuery).map(asInput));
}

/** Describes a variable of unknown origin. One with a name such as `rule` takes one item of a list. */
export const guessFor = (variable: string, input: Value): Value =>
  /(?:^|[._])(?:rule|alert|group|item)$/i.test(variable) ? (input.items ?? NO_QUERY) : input;

/**
 * Returns true when a file is close enough to be the unknown input of the code in a folder: in that
 * folder or a sibling of it. A `templates` folder counts as part of the folder that holds it.
 */
export function isWithinReach(path: string, folder: string): boolean {
  const owner = /^templates?$/.test(basename(folder)) ? dirname(folder) : folder;
  return isBelow(dirname(owner), path);
}
