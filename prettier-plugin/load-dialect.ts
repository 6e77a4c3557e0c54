import type { Dialect } from "../src/languages/promql/dialect.js";

// In the plugin's bundle, this file replaces src/languages/load-dialect.cts. A browser can load code
// only asynchronously, so work that needs a new dialect is aborted, and rerun once it has loaded.

const IMPORTS = {
  metricsql: () => import("../src/languages/metricsql/dialect.js"),
  logql: () => import("../src/languages/logql/dialect.js"),
};

type Name = keyof typeof IMPORTS;

const loaded = new Map<Name, Dialect>();

class NotLoaded extends Error {
  constructor(readonly dialect: Name) {
    super(`${dialect} is not loaded yet`);
  }
}

export default function loadDialect(name: Name): Dialect {
  const dialect = loaded.get(name);
  if (!dialect) throw new NotLoaded(name);
  return dialect;
}

/** Runs `work`, and reruns it after loading each dialect that it needs. It must have no side effects. */
export async function withDialects<Result>(work: () => Result): Promise<Result> {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof NotLoaded)) throw error;
    loaded.set(error.dialect, (await IMPORTS[error.dialect]()).dialect);
    return withDialects(work);
  }
}
