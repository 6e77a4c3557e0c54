import { ALL_RULES } from "./for-all-rules.js";
import { GROUP } from "./for-groups.js";
import { ALERT, RECORDING_RULE } from "./for-alerts-or-records.js";
import type { Definition, Scope } from "./validation.js";
import { WITH_SERVER } from "./with-server.js";

const BY_SCOPE: readonly [Scope, Record<string, Definition>][] = [
  ["All rules", { ...ALL_RULES, ...WITH_SERVER }],
  ["Alert", ALERT],
  ["Recording rule", RECORDING_RULE],
  ["Group", GROUP],
];

export const VALIDATIONS = new Map(
  BY_SCOPE.flatMap(([scope, definitions]) =>
    Object.entries(definitions).map(([type, read]) => [type, { scope, read }] as const),
  ),
);

export const TYPES = [...VALIDATIONS.keys()];
