import { FEATURES, PROMETHEUS_2, type Feature } from "../../evaluate/versions.js";
import { compileRegexp } from "../../languages/promql/regexp.js";
import { UsageError } from "../../project/errors.js";
import type { TestOptions } from "../../project/unit-test/run.js";
import { quote, suggest } from "../../text/words.js";
import type { TestRulesArguments } from "../flags/test-rules.js";

export interface Options extends TestOptions {
  /** This percentage is undefined if coverage is not asked for. */
  readonly coverageThreshold: number | undefined;
}

export function readOptions(args: TestRulesArguments, warn: (message: string) => void): Options {
  const targetsPrometheus2 = args.target === "2";
  const features = readFeatures(args.enableFeature, warn);
  if (targetsPrometheus2 && features.length > 0)
    warn("--enable-feature has no effect with --target 2");
  return {
    targetsPrometheus2,
    engine: {
      prometheus2Behaviour: new Set(targetsPrometheus2 ? PROMETHEUS_2 : []),
      features: new Set(targetsPrometheus2 ? [] : features),
    },
    runsTest: readFilter(args.run),
    measuresCoverage: args.coverage || args.coverageThreshold !== undefined,
    coverageThreshold: readPercentage(args.coverageThreshold ?? (args.coverage ? "0" : undefined)),
    ignoresUnknownFields: args.ignoreUnknownFields,
    showsDiff: args.diff,
    keepsAllSeries: args.debug,
  };
}

/** As in promtool, one `--enable-feature` may list several names, and an unknown name is a warning. */
function readFeatures(given: readonly string[], warn: (message: string) => void): Feature[] {
  const names = given.flatMap((list) => list.split(",")).filter(Boolean);
  for (const name of names)
    if (!FEATURES.some((feature) => feature === name))
      warn(`unknown feature ${quote(name)}; ${suggest(name, FEATURES)}`);
  return FEATURES.filter((feature) => names.includes(feature));
}

function readFilter(patterns: readonly string[]): Options["runsTest"] {
  if (patterns.length === 0) return () => true;
  const regexp = compileRegexp(patterns.join("|"));
  if (typeof regexp === "string")
    throw new UsageError(`--run takes a regular expression: ${regexp}`);
  return (name) => regexp.matcher(name).find();
}

function readPercentage(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const percentage = /^\d+(?:\.\d+)?%?$/.test(text) ? parseFloat(text) : NaN;
  if (percentage <= 100) return percentage;
  throw new UsageError(`--coverage-threshold takes a percentage from 0 to 100, not ${quote(text)}`);
}
