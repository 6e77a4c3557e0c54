import { ALL_RULES } from "./for-all-rules.js";
import { GROUP } from "./for-groups.js";
import { ALERT, RECORDING_RULE } from "./for-one-kind.js";
import type { Definition, Scope } from "./validation.js";
import { WITH_SERVER } from "./with-server.js";

const inScope = (
  scope: Scope,
  definitions: Record<string, Definition>,
): [string, { scope: Scope; read: Definition }][] =>
  Object.entries(definitions).map(([type, read]) => [type, { scope, read }]);

export const VALIDATIONS = new Map([
  ...inScope("All rules", ALL_RULES),
  ...inScope("All rules", WITH_SERVER),
  ...inScope("Alert", ALERT),
  ...inScope("Recording rule", RECORDING_RULE),
  ...inScope("Group", GROUP),
]);

export const TYPES = [...VALIDATIONS.keys()];
