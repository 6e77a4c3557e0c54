// On the corpus, editions 1 and 2 give the results that the earlier releases gave, except for the
// differences that corrections.js lists.
import { diffArrays } from "diff";
import { project } from "../support/cli.js";
import {
  corpusFiles,
  engineQueries,
  FIRST_RELEASE,
  readCorpus,
  RULE_FOLDERS,
  SECOND_RELEASE,
  testWith,
} from "../support/outside.js";
import { needsOfRelease, withBothVersions } from "../support/releases.js";
import { CORRECTIONS } from "./corrections.js";

/** Declares a test that compares with the release at this commit. */
function testAgainst(release, title, body) {
  testWith("corpus", ...needsOfRelease(release))(`${release}: ${title}`, body);
}

/** Fails on a difference that no correction explains, and on a correction that explains none. */
function assertCorrected(t, release, job, differences) {
  const patterns = CORRECTIONS[release]
    .filter((each) => each.job === job)
    .map((each) => each.pattern);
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
  testAgainst(
    FIRST_RELEASE,
    `${call} gives the same text and findings for each file`,
    async (t) => {
      const files = textsIn(...RULE_FOLDERS);
      const differences = [];
      for (const options of optionSets) {
        const [before, after] = await withBothVersions(FIRST_RELEASE, callOnEachFile, {
          call,
          options,
          files,
        });
        for (const [i, file] of Object.keys(files).entries()) {
          for (const difference of compareResults(before[i], after[i]))
            differences.push(`${JSON.stringify(options)} ${file}: ${difference}`);
        }
      }
      assertCorrected(t, FIRST_RELEASE, job, differences);
    },
  );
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

testAgainst(
  FIRST_RELEASE,
  "formatPromQL gives the same text for the queries of Prometheus's engine tests",
  async (t) => {
    const queries = engineQueries().map(({ query }) => query);
    const differences = [];
    for (const style of ["standard", "promtool", "preserve"]) {
      const [before, after] = await withBothVersions(FIRST_RELEASE, formatEachQuery, {
        queries,
        style,
      });
      for (const [i, query] of queries.entries()) {
        if (before[i] !== after[i])
          differences.push(`${style} ${query}: gives ${after[i]}, not ${before[i]}`);
      }
    }
    assertCorrected(t, FIRST_RELEASE, "query", differences);
  },
);

const COMMANDS = [["--write"], ["migrate", "--write"], ["lint", "--fix"]];

function runOnCopy({ rulefmt }, { args, files }) {
  const copy = project(files);
  return { status: rulefmt(args, { cwd: copy.root }).status, files: copy.readAll() };
}

testAgainst(
  FIRST_RELEASE,
  "the command writes the same files, and exits with the same code",
  async (t) => {
    const differences = [];
    for (const command of COMMANDS) {
      for (const folder of RULE_FOLDERS) {
        const args = [...command, folder];
        const [before, after] = await withBothVersions(FIRST_RELEASE, runOnCopy, {
          args,
          files: textsIn(folder),
        });
        if (before.status !== after.status)
          differences.push(`${args.join(" ")}: exits ${after.status}, not ${before.status}`);
        for (const file of Object.keys({ ...before.files, ...after.files })) {
          if (before.files[file] !== after.files[file])
            differences.push(`${args.join(" ")}: ${file} differs`);
        }
      }
    }
    assertCorrected(t, FIRST_RELEASE, "command", differences);
  },
);

/** The commands that are compared with the second release, by the name of their job. */
const WHOLE_RUNS = {
  write: "--write .",
  check: "--check .",
  lint: "lint .",
  "lint-json": "lint --reporter json --min-severity info .",
  fix: "lint --fix .",
  migrate: "migrate --write .",
  "test-rules": "test-rules --coverage .",
};

/** Edition 1 is the default, so it runs without a configuration. */
const CONFIGURATIONS = { 1: {}, 2: { ".rulefmt.yml": "edition: 2\n" } };

/** Returns the exit code, and the text of both streams and of every file after the run. */
function recordRun({ rulefmt }, { args, files }) {
  const copy = project(files);
  // The caller's variables, such as FORCE_COLOR, must not get into a cached result.
  const { status, stdout, stderr } = rulefmt(args, { cwd: copy.root, env: {} });
  return { status, texts: { stdout, stderr, ...copy.readAll() } };
}

/** Beyond this many changed lines in one text, a diff is slow and nobody would read it. */
const MAX_CHANGED_LINES = 5000;

/** Lists the lines that were removed from a text, and the lines that were added. */
function changedLines(before, after) {
  if (before === after) return [];
  if (before === undefined) return ["created"];
  if (after === undefined) return ["deleted"];
  const options = { maxEditLength: MAX_CHANGED_LINES };
  const changes = diffArrays(before.split("\n"), after.split("\n"), options);
  if (!changes) return [`more than ${MAX_CHANGED_LINES} lines differ`];
  return changes
    .filter(({ added, removed }) => added || removed)
    .flatMap(({ added, value }) => value.map((line) => `${added ? "added" : "removed"} ${line}`));
}

/** Puts each finding of the JSON report on one line, so that one pattern can match all its fields. */
const withFindingsOnOneLine = (report) => report.replace(/\n(?= {6}| {4}\})/g, "");

function compareRuns(job, before, after) {
  const names = Object.keys({ ...before.texts, ...after.texts });
  const changes = names.flatMap((name) => {
    const texts = [before.texts[name], after.texts[name]];
    const isJson = job === "lint-json" && name === "stdout";
    const lines = changedLines(...(isJson ? texts.map(withFindingsOnOneLine) : texts));
    return lines.map((line) => `${name}: ${line}`);
  });
  if (before.status === after.status) return changes;
  return [`exits ${after.status}, not ${before.status}`, ...changes];
}

for (const [job, command] of Object.entries(WHOLE_RUNS)) {
  testAgainst(SECOND_RELEASE, `rulefmt ${command} prints and writes the same`, async (t) => {
    const corpus = textsIn(...RULE_FOLDERS);
    const differences = [];
    for (const [edition, configuration] of Object.entries(CONFIGURATIONS)) {
      const input = { args: command.split(" "), files: { ...corpus, ...configuration } };
      const [before, after] = await withBothVersions(SECOND_RELEASE, recordRun, input);
      // Two runs that stop at a wrong flag would agree, and prove nothing.
      t.regex(before.texts.stdout + before.texts.stderr, /\.ya?ml/);
      for (const difference of compareRuns(job, before, after))
        differences.push(`edition ${edition}: ${difference}`);
    }
    assertCorrected(t, SECOND_RELEASE, job, differences);
  });
}

testAgainst(SECOND_RELEASE, "every correction names a job that is run", (t) => {
  const jobs = {
    [FIRST_RELEASE]: [...Object.keys(JOBS), "query", "command"],
    [SECOND_RELEASE]: Object.keys(WHOLE_RUNS),
  };
  for (const [release, corrections] of Object.entries(CORRECTIONS))
    t.deepEqual(
      corrections.filter(({ job }) => !jobs[release].includes(job)),
      [],
    );
});
