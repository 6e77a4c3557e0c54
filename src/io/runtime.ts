/** Returns whether Node's built-in modules can be loaded. They cannot in a browser. */
export const hasNodeModules = (): boolean =>
  typeof process === "object" && "getBuiltinModule" in process;
