/** False in a browser. */
export const hasNodeModules = (): boolean =>
  typeof process === "object" && "getBuiltinModule" in process;

/** Electron, Deno and Bun have Node's modules too, but their engine is not ours to know. */
export function isPlainNode(): boolean {
  if (!hasNodeModules()) return false;
  const { electron, deno, bun } = process.versions;
  return !(electron ?? deno ?? bun);
}
