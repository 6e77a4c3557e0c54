import { keysFor, type CheckLevel, type CheckLevels } from "../check-levels.js";
import { EDITIONS, type Edition } from "../editions.js";
import type { Options } from "../options.js";
import type { Finding, Severity } from "../text/diagnostic.js";

/** Holds the flags and the `.rulefmt.yml` settings that decide how one file is linted. */
export interface Choices {
  readonly edition: Edition;
  readonly dialect: Options["dialect"];
  /** This holds the top-level `checks` setting, then the `checks` of each override for the file. */
  readonly levels: readonly CheckLevels[];
  /** These are the check names or prefixes that were given to `--enable` and `--disable`. */
  readonly enabled: readonly string[];
  readonly disabled: readonly string[];
  /** This is true when `--changed` compares the files with a base revision. */
  readonly comparesWithBase?: boolean;
  /** This is true when the file is among a chart's templates, so that Helm renders it. */
  readonly isHelmTemplate?: boolean;
}

/** Returns the configured level. The last setting that names the check wins, by its most specific key. */
function levelOf(check: string, { levels }: Choices): CheckLevel | undefined {
  const keys = keysFor(check);
  const [level] = levels.toReversed().flatMap((each) => keys.flatMap((key) => each[key] ?? []));
  return level;
}

/** Returns whether the user turned a check on or off, or undefined if policy and edition decide. */
export function isChosen(check: string, choices: Choices): boolean | undefined {
  for (const key of keysFor(check)) {
    if (choices.disabled.includes(key)) return false;
    if (choices.enabled.includes(key)) return true;
  }
  const level = levelOf(check, choices);
  return level && level !== "off";
}

/** Returns the severity to report a finding with, or undefined if the edition or the user hides it. */
export function severityOf(check: string, found: Finding, choices: Choices): Severity | undefined {
  const severity = EDITIONS[choices.edition].lintSeverities[found.code ?? ""] ?? found.severity;
  if (severity === "off") return undefined;
  // A fatal finding cannot be lowered or hidden, because Prometheus would still refuse the file.
  if (severity === "fatal") return severity;
  if (isChosen(check, choices) === false) return undefined;
  const level = levelOf(check, choices);
  return level && level !== "off" ? level : (severity ?? "bug");
}
