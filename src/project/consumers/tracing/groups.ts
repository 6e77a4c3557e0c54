import { addTo } from "../../../text/lists.js";

/** Groups paths by a key such as their folder. Node 20 has no `Map.groupBy`. */
export function groupPaths(
  paths: readonly string[],
  keyOf: (path: string) => string,
): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const path of paths) addTo(groups, keyOf(path), path);
  return groups;
}
