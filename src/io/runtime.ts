/** False in a browser. Electron, Deno and Bun name a version of Node too, but their engine is not ours to know. */
export function isPlainNode(): boolean {
  if (typeof process !== "object" || !("getBuiltinModule" in process)) return false;
  const { electron, deno, bun } = process.versions;
  return !(electron ?? deno ?? bun);
}
