import type { Cache } from "./cache.js";
import type { Environment } from "./environment.js";
import type { Snapshot } from "./snapshot.js";

/** The parts of a project that it hands to the code which carries out one request. */
export interface RequestContext {
  readonly snapshot: Snapshot;
  readonly environment: Environment;
  readonly cache: Cache | undefined;
}
