/** Groups paths by a key such as their folder. Node 20 has no `Map.groupBy`. */
export function groupPaths(
  paths: readonly string[],
  keyOf: (path: string) => string,
): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const path of paths) {
    const key = keyOf(path);
    const group = groups.get(key) ?? [];
    group.push(path);
    groups.set(key, group);
  }
  return groups;
}
