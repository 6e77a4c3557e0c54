// Edition 1 gives what the first release gave, but for the listed corrections.
import { project } from "../support/cli.js";
import { FIRST_RELEASE_NEEDS, withBothVersions } from "../support/first-release.js";
import {
  corpusFiles,
  engineQueries,
  readCorpus,
  RULE_FOLDERS,
  testWith,
} from "../support/outside.js";
import { CORRECTIONS } from "./corrections.js";

const test = testWith("corpus", ...FIRST_RELEASE_NEEDS);

/** Fails on a difference that no correction explains, and on a correction that explains none. */
function assertCorrected(t, job, differences) {
  const patterns = CORRECTIONS.filter((each) => each.job === job).map((each) => each.pattern);
  const unexplained = differences.filter((line) => !patterns.some((each) => each.test(line)));
  const unused = patterns.filter((pattern) => !differences.some((line) => pattern.test(line)));
  t.deepEqual({ unexplained, unused }, { unexplained: [], unused: [] });
}

/** A note of the formatter changes no file and no exit code, so it may be reworded. */
const findingsOf = ({ diagnostics }) =>
  diagnostics
    .filter(({ severity }) => severity !== "note")
    .map(({ line, column, endLine, endColumn, severity, code, message }) => {
      return `${line}:${column}-${endLine}:${endColumn} ${severity} ${code}: ${message}`;
    });

function compareResults(before, after) {
  const [old, now] = [findingsOf(before), findingsOf(after)];
  return [
    ...(before.text === after.text ? [] : ["the text differs"]),
    ...old.filter((each) => !now.includes(each)).map((each) => `removed ${each}`),
    ...now.filter((each) => !old.includes(each)).map((each) => `added ${each}`),
  ];
}

const JOBS = {
  format: {
    call: "formatRuleFile",
    optionSets: [{}, { style: "promtool" }, { width: 60, block: "multiline", simplify: true }],
  },
  migrate: { call: "migrateRuleFile", optionSets: [{ target: 2 }, { target: 3 }] },
  lint: { call: "lintRuleFile", optionSets: [{}] },
};

const textsIn = (...folders) =>
  Object.fromEntries(corpusFiles(...folders).map((file) => [file, readCorpus(file)]));

function callOnEachFile({ library }, { call, options, files }) {
  return Object.entries(files).map(([filepath, text]) =>
    library[call](text, { ...options, filepath }),
  );
}

for (const [job, { call, optionSets }] of Object.entries(JOBS)) {
  test(`${call} gives the same text and findings for each file`, async (t) => {
    const files = textsIn(...RULE_FOLDERS);
    const differences = [];
    for (const options of optionSets) {
      const [before, after] = await withBothVersions(callOnEachFile, { call, options, files });
      for (const [i, file] of Object.keys(files).entries()) {
        for (const difference of compareResults(before[i], after[i]))
          differences.push(`${JSON.stringify(options)} ${file}: ${difference}`);
      }
    }
    assertCorrected(t, job, differences);
  });
}

function formatEachQuery({ library }, { queries, style }) {
  return queries.map((query) => {
    try {
      return library.formatPromQL(query, { style });
    } catch (error) {
      if (error instanceof library.PromQLSyntaxError) return "a syntax error";
      throw error;
    }
  });
}

test("formatPromQL gives the same text for the queries of Prometheus's engine tests", async (t) => {
  const queries = engineQueries().map(({ query }) => query);
  const differences = [];
  for (const style of ["standard", "promtool", "preserve"]) {
    const [before, after] = await withBothVersions(formatEachQuery, { queries, style });
    for (const [i, query] of queries.entries()) {
      if (before[i] !== after[i])
        differences.push(`${style} ${query}: gives ${after[i]}, not ${before[i]}`);
    }
  }
  assertCorrected(t, "query", differences);
});

const COMMANDS = [["--write"], ["migrate", "--write"], ["lint", "--fix"]];

function runOnCopy({ rulefmt }, { args, files }) {
  const copy = project(files);
  return { status: rulefmt(args, { cwd: copy.root }).status, files: copy.readAll() };
}

test("the command writes the same files, and exits with the same code", async (t) => {
  const differences = [];
  for (const command of COMMANDS) {
    for (const folder of RULE_FOLDERS) {
      const args = [...command, folder];
      const [before, after] = await withBothVersions(runOnCopy, { args, files: textsIn(folder) });
      if (before.status !== after.status)
        differences.push(`${args.join(" ")}: exits ${after.status}, not ${before.status}`);
      for (const file of Object.keys({ ...before.files, ...after.files })) {
        if (before.files[file] !== after.files[file])
          differences.push(`${args.join(" ")}: ${file} differs`);
      }
    }
  }
  assertCorrected(t, "command", differences);
});
