import type { Edition } from "../src/editions.js";
import type { Snapshot } from "../src/project/snapshot.js";
import type { Obstacle, RuleFile } from "../src/rules/model.js";
import { takeSnapshot } from "./config.js";

// Prettier does not tell a plugin whether it formats many files in one run or serves an editor.
// A run should search a large repository once, while an editor must see a template that has changed.

/** A search that is faster than this is simply repeated for each file. */
const SLOW_SEARCH_MS = 100;
/** A file that is formatted after a longer pause, or for the second time, starts a new run. */
const MAX_PAUSE_MS = 2000;

interface Run {
  readonly snapshot: Snapshot;
  readonly formatted: Set<string>;
  lastUsed: number;
}

let currentRun: Run | undefined;

/** Returns why a template in the repository needs this file's queries to stay as they are. */
export function findConsumer(path: string, file: RuleFile, edition: Edition): Obstacle | undefined {
  const start = performance.now();
  if (currentRun && (start - currentRun.lastUsed > MAX_PAUSE_MS || currentRun.formatted.has(path)))
    currentRun = undefined;
  const run = currentRun ?? { snapshot: takeSnapshot(), formatted: new Set(), lastUsed: start };

  const { nearbyTemplates, consumers } = run.snapshot;
  const obstacle =
    nearbyTemplates.obstacleFor(path, file.text, edition) ?? consumers.obstacleFor(path, file);

  run.formatted.add(path);
  run.lastUsed = performance.now();
  if (run.lastUsed - start > SLOW_SEARCH_MS) currentRun = run;
  return obstacle;
}
