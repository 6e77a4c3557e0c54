// Run the benchmark with `npm run bench -- [directory] [--rounds N] [--only PART]`.
// docs/performance.md explains the method.
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { HAS_PROMTOOL } from "./commands.js";
import { readFiles, type Files } from "./folders.js";
import { ruleFiles, suites } from "./generate.js";
import { measureGrowth } from "./growth.js";
import { measureLiveChecks } from "./live.js";
import { measureSearchForUnreadFiles } from "./repository.js";
import { compareOnFiles, compareOnLargeFile, compareOnSuites } from "./targets.js";

const CORPUS = resolve(process.env.RULEFMT_CORPUS ?? "../shared/corpus");
const YAML_FILES = "**/*.{yml,yaml}";

function chooseRuleFiles(directory: string | undefined): Files {
  if (directory) return readFiles(resolve(process.env.INIT_CWD ?? ".", directory), YAML_FILES);
  return existsSync(CORPUS) ? readFiles(join(CORPUS, "rules"), YAML_FILES) : ruleFiles(100, 20);
}

const chooseSuites = (): Files =>
  existsSync(CORPUS) ? readFiles(join(CORPUS, "tests"), "**/*") : suites(25);

async function main(scratch: string): Promise<void> {
  const { positionals, values } = parseArgs({
    allowPositionals: true,
    options: { rounds: { type: "string", default: "5" }, only: { type: "string", multiple: true } },
  });
  const rounds = Number(values.rounds);
  if (!Number.isInteger(rounds) || rounds < 1) throw new Error("--rounds takes a whole number");

  const parts = new Map<string, () => Promise<void> | void>([
    [
      "files",
      () => {
        compareOnFiles(scratch, chooseRuleFiles(positionals[0]), rounds);
      },
    ],
    [
      "suites",
      () => {
        compareOnSuites(scratch, chooseSuites(), rounds);
      },
    ],
    [
      "large",
      () => {
        compareOnLargeFile(scratch, rounds);
      },
    ],
    [
      "growth",
      () => {
        measureGrowth(scratch, rounds);
      },
    ],
    [
      "repository",
      () => {
        measureSearchForUnreadFiles(scratch, rounds);
      },
    ],
    ["live", () => measureLiveChecks(scratch)],
  ]);
  const chosen = values.only ?? [...parts.keys()];
  if (!chosen.every((name) => parts.has(name)))
    throw new Error(`--only takes one of ${[...parts.keys()].join(", ")}`);

  const machine = `${cpus()[0]?.model ?? "unknown CPU"}, ${availableParallelism()} cores`;
  console.log(`${machine}, Node ${process.versions.node}, ${rounds} rounds`);
  if (!HAS_PROMTOOL) console.log("No promtool: scripts/get-peers.sh builds it.");
  if (!existsSync(CORPUS)) console.log("No corpus: generated files stand in for it.");
  for (const name of chosen) await parts.get(name)?.();
}

// This variable slows every start of Node, which would flatter the ratios to Node and to Prettier.
delete process.env.NODE_EXTRA_CA_CERTS;

const scratch = mkdtempSync(join(tmpdir(), "rulefmt-bench-"));
try {
  await main(scratch);
} catch (error) {
  console.error(`bench: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 2;
} finally {
  rmSync(scratch, { recursive: true });
}
