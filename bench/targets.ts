// Times each of rulefmt's commands against the tool that users would compare it with.
import {
  loadableIn,
  node,
  prettier,
  promtool,
  rulefmt,
  rulefmtByName,
  withPlugin,
} from "./commands.js";
import { describeFiles, tidyFolder, untidyFolder, type Files } from "./folders.js";
import { ruleFiles, terseRuleFile } from "./generate.js";
import { measureInTurn, runOnce, type Command, type Measurement } from "./measure.js";
import { memory, printHeading, printRow, ratioOf, time, times } from "./table.js";

interface Target {
  readonly limit: number;
  readonly goal: number;
}

const COLUMNS = ["rulefmt", "against", "its figure", "ratio", "limit", "goal", "meets"];

/** The large file gets at most this many rounds, since each takes long enough for noise to even out. */
const MAX_LONG_ROUNDS = 3;

function verdict(figure: number | undefined, { limit, goal }: Target): string {
  if (figure === undefined) return "-";
  if (figure <= goal) return "goal";
  return figure <= limit ? "limit" : "NEITHER";
}

/** Times both commands, prints a table row that compares them, and returns both measurements. */
function compare(
  own: Command,
  other: Command | undefined,
  target: Target | undefined,
  rounds: number,
): Measurement[] {
  const measured = measureInTurn(other ? [own, other] : [own], rounds);
  const [ours, theirs] = measured;
  const ratio = ratioOf(ours?.milliseconds, theirs?.milliseconds);
  const aims = target ? [times(target.limit), times(target.goal), verdict(ratio, target)] : [];
  printRow(`  ${own.name}`, time(ours), other?.name ?? "-", time(theirs), times(ratio), ...aims);
  return measured;
}

export function compareOnFiles(scratch: string, given: Files, rounds: number): void {
  const loadable = loadableIn(untidyFolder(scratch, given));
  const files = given.filter(([name]) => loadable.includes(name));
  if (files.length === 0) throw new Error("promtool loads none of the files");
  const tidy = tidyFolder(scratch, files);
  const check = promtool(tidy, "check");
  printHeading(`${describeFiles(files)}, formatted`, ...COLUMNS);
  compare(rulefmtByName(tidy, "--check"), check, { limit: 2.5, goal: 1 }, rounds);
  compare(rulefmtByName(tidy, "lint"), check, { limit: 4, goal: 2 }, rounds);
  compare(rulefmtByName(tidy, "--check", "--cache"), check, { limit: 0.6, goal: 0.3 }, rounds);
  compare(rulefmtByName(tidy, "lint", "--cache"), check, undefined, rounds);
  const pluginTarget = { limit: 1.5, goal: 1.1 };
  compare(withPlugin(tidy, "--check"), prettier(tidy), pluginTarget, rounds);

  runOnce(withPlugin(tidy, "--write"));
  printHeading("The same, after Prettier has laid out the YAML");
  compare(withPlugin(tidy, "--check"), prettier(tidy), pluginTarget, rounds);

  const untidy = untidyFolder(scratch, files);
  printHeading("The same, before formatting");
  compare(rulefmtByName(untidy, "--check"), promtool(untidy, "check"), undefined, rounds);

  const single = tidyFolder(scratch, ruleFiles(1, 10));
  const emptyNode = node("node -e 0", single, "-e", "0");
  printHeading("One file of ten rules");
  compare(rulefmtByName(single, "--check"), emptyNode, { limit: 4, goal: 2 }, rounds);
  compare(rulefmtByName(single, "lint"), emptyNode, undefined, rounds);
}

/**
 * Times `test-rules` against promtool. `files` holds the test suites and the rule files that they
 * name.
 */
export function compareOnSuites(scratch: string, files: Files, rounds: number): void {
  const names = files.filter(([, text]) => /^tests:/m.test(String(text))).map(([name]) => name);
  const folder = { ...untidyFolder(scratch, files), names };
  printHeading(`${names.length} suites of rule tests`, ...COLUMNS);
  const target = { limit: 0.5, goal: 0.5 };
  compare(rulefmt(folder, "test-rules"), promtool(folder, "test"), target, rounds);
}

export function compareOnLargeFile(scratch: string, rounds: number): void {
  const files: Files = [["rules.yml", terseRuleFile(60_000)]];
  const folder = untidyFolder(scratch, files);
  printHeading(`60,000 rules in ${describeFiles(files)}`, ...COLUMNS);
  const [ours, theirs] = compare(
    { ...rulefmt(folder, "--check"), name: "--check, before formatting" },
    promtool(folder, "check"),
    { limit: 4, goal: 2 },
    Math.min(rounds, MAX_LONG_ROUNDS),
  ).map(({ mebibytes }) => mebibytes);
  const target = { limit: 700, goal: 400 };
  const aims = [memory(target.limit), memory(target.goal), verdict(ours, target)];
  const ratio = times(ratioOf(ours, theirs));
  printRow("  Its peak memory", memory(ours), "promtool", memory(theirs), ratio, ...aims);
}
