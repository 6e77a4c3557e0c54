import { isQueryPath } from "../containers/recognise.js";
import { legacyRulesStart } from "../languages/legacy/recognise.js";
import { migrateRuleFile, type MigrateOptions } from "../migrate/migrate.js";
import { NEEDS_PERSON } from "../migrate/old-language.js";
import type { Obstacle } from "../rules/model.js";
import type { Diagnostic } from "../text/diagnostic.js";
import type { RequestContext } from "./context.js";
import { STANDARD_INPUT_NAME, type Source } from "./snapshot.js";
import { forEachSource, type Listener, type Selection } from "./sources.js";

export type MigrateRequest = Selection & Pick<MigrateOptions, "target" | "lenient">;

export interface MigrateListener extends Listener {
  readonly onMigrated: (source: Source, migrated: Migrated) => Promise<void> | void;
}

/** The outcome of migrating one file. */
export interface Migrated {
  readonly text: string;
  readonly diagnostics: readonly Diagnostic[];
  /** This is set if the file was left alone for a reason outside it, such as a chart's template. */
  readonly obstacle?: Obstacle | undefined;
  /** A converted 1.x file is to be saved under this new name, beside the original. */
  readonly newPath?: string | undefined;
}

export const needsPerson = ({ code }: Diagnostic): boolean => code === NEEDS_PERSON;

export function migrate(
  { snapshot }: RequestContext,
  request: MigrateRequest,
  listener: MigrateListener,
): Promise<void> {
  return forEachSource(snapshot, request, {}, listener, (source) =>
    listener.onMigrated(source, migrateSource(source, request)),
  );
}

function migrateSource(source: Source, { target, lenient }: MigrateRequest): Migrated {
  const { path, text, options } = source;
  const isLegacyFile =
    !source.isStandardInput && !isQueryPath(path) && legacyRulesStart(text) !== undefined;
  const obstacle = isLegacyFile ? undefined : source.findNearbyObstacle();
  if (source.isExcluded || obstacle) return { text, diagnostics: [], obstacle };
  const filepath = path === STANDARD_INPUT_NAME ? undefined : path;
  const result = migrateRuleFile(text, { ...options, filepath, target, lenient });
  const hasEffect = result.text !== text || result.diagnostics.length > 0;
  const consumer = hasEffect && !isLegacyFile ? source.findObstacle() : undefined;
  if (consumer) return { text, diagnostics: [], obstacle: consumer };
  return { ...result, newPath: isLegacyFile && result.text !== text ? `${path}.yml` : undefined };
}
