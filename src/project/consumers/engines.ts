import type { EngineFactory } from "./engine.js";
import { Helm } from "./helm/helm.js";

/** The tools whose templates can take rules as data. They are asked in this order. */
export const ENGINES: readonly EngineFactory[] = [(repository) => new Helm(repository)];
