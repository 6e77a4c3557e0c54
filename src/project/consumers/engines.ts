import type { EngineFactory } from "./engine.js";
import { Helm } from "./helm/helm.js";
import { JinjaEngine } from "./jinja/engine.js";
import { TerraformEngine } from "./terraform/engine.js";

/** The tools whose templates can take rules as data. They are asked in this order. */
export const ENGINES: readonly EngineFactory[] = [
  (repository) => new Helm(repository),
  (repository) => new JinjaEngine(repository),
  (repository) => new TerraformEngine(repository),
];
