import type { Dialect } from "../src/languages/promql/dialect.js";

// In the plugin's modules this stands in for src/languages/load-dialect.cts. A browser can load code
// only through a promise, so work that meets a new dialect stops, and starts again once it is there.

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

/** `work` must have no side effects, since it may run more than once. */
export async function withDialects<Result>(work: () => Result): Promise<Result> {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof NotLoaded)) throw error;
    loaded.set(error.dialect, (await IMPORTS[error.dialect]()).dialect);
    return withDialects(work);
  }
}
