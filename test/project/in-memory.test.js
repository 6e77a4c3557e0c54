// A project needs no disk: these tests give it a repository that exists only in memory.
import test from "ava";
import { Cache } from "../../dist/src/project/cache.js";
import { FileError } from "../../dist/src/project/errors.js";
import { DISK } from "../../dist/src/io/disk.js";
import { Project } from "../../dist/src/project/project.js";
import { project as folderWith } from "../support/cli.js";
import { lines, ruleFile, TIDY, UNTIDY } from "../support/rules.js";

function missing(path) {
  throw new FileError(path, "cannot read: no such file or directory");
}

const EMPTY = {
  currentFolder: "/kilns",
  exists: () => false,
  entryKind: () => undefined,
  ...{ target: missing, realPath: missing, list: missing, read: missing, readPart: missing },
};

function projectWith(texts, { fileSystem = EMPTY, time = () => 0 } = {}) {
  const clock = { now: time, hasPassed: (moment) => time() >= moment };
  const project = new Project({ fileSystem, variables: {}, clock }, { cache: new Cache() });
  for (const [path, text] of Object.entries(texts)) project.setUnsavedText(path, text);
  return project;
}

function rethrow(error) {
  throw error;
}

/** Returns each file by its path, and how many rules went through their own checks. */
async function lint(project, paths = ["."]) {
  let checkedRules = 0;
  const onCheck = (name) => {
    if (name === "promql/syntax") checkedRules++;
    return () => {};
  };
  const { files } = await project.lint({ paths }, { onError: rethrow, onCheck });
  const codes = files.flatMap(({ path, findings }) =>
    findings.map(({ code }) => `${path} ${code}`),
  );
  return { files: Object.fromEntries(files.map((file) => [file.path, file])), codes, checkedRules };
}

const recording = (group, name, expr) =>
  lines("groups:", `- name: ${group}`, "  rules:", `  - record: ${name}`, `    expr: ${expr}`);

const KILNS = recording("kilns", "kiln:celsius:max", "max by (kiln) (kiln_celsius)");
const CLAY = recording("clay", "clay:grams:sum", "sum(clay_grams)");
const REPOSITORY = {
  ".rulefmt.yml": "edition: 2\n",
  "rules/clay-copy.yml": CLAY,
  "rules/clay.yml": CLAY,
  "rules/kilns.yml": KILNS,
  "rules/sites.yml": recording("sites", "site:celsius:max", "max(kiln:celsius:max)"),
};

test("after one file changes, lint repeats only the work that the file affects", async (t) => {
  const project = projectWith(REPOSITORY);
  const first = await lint(project);
  t.is(first.checkedRules, 4);
  t.deepEqual(first.codes, ["rules/clay.yml rule/duplicate", "rules/sites.yml rule/dependency"]);
  t.like(await lint(project), { checkedRules: 0, codes: first.codes });

  project.setUnsavedText("rules/kilns.yml", KILNS.replace("name: kilns", "name: ovens"));
  const { files, checkedRules } = await lint(project);
  t.is(checkedRules, 1);
  const parsedAgain = Object.keys(files).filter(
    (path) => files[path].review !== first.files[path].review,
  );
  t.deepEqual(parsedAgain, ["rules/kilns.yml"]);
  // The file that reads the changed rule is compared again, and the two unrelated files are not.
  t.regex(files["rules/sites.yml"].findings[0].message, /the group "ovens"/);
  t.is(files["rules/clay.yml"].findings[0], first.files["rules/clay.yml"].findings[0]);
});

test("a finding across files ends when the other file goes", async (t) => {
  const project = projectWith(REPOSITORY);
  await lint(project);
  project.setUnsavedText("rules/clay-copy.yml", undefined);
  t.like(await lint(project), { checkedRules: 0, codes: ["rules/sites.yml rule/dependency"] });
});

test("settings, policies, ignore files and globs are read from memory too", async (t) => {
  const project = projectWith({ ...REPOSITORY, ".gitignore": "clay-*\n" });
  t.deepEqual((await lint(project, ["rules/c*.yml"])).codes, []);
  project.setUnsavedText(".pint.hcl", 'rule {\n label "team" {\n required = true\n }\n}\n');
  t.deepEqual((await lint(project, ["rules/c*.yml"])).codes, ["rules/clay.yml rule/label"]);
  project.setUnsavedText("rules/.rulefmt.yml", "checks: { rule/label: off }\n");
  t.deepEqual((await lint(project, ["rules/c*.yml"])).codes, []);
});

test("a cached file is checked again when its snooze ends", async (t) => {
  let today = "2029-12-30";
  const texts = { "a.yml": ruleFile("oven_on", "# pint snooze 2030-01-01 alerts/comparison") };
  const project = projectWith(texts, { time: () => Date.parse(today) });
  t.deepEqual((await lint(project)).codes, []);
  today = "2030-01-02";
  t.deepEqual((await lint(project)).codes, ["a.yml alerts/comparison"]);
});

test("an unsaved text hides the saved file, which stays as it is", async (t) => {
  const folder = folderWith({ "a.yml": TIDY, "b.yml": TIDY });
  const texts = { [folder.path("a.yml")]: UNTIDY, [folder.path("new/c.yml")]: UNTIDY };
  const newTexts = [];
  await projectWith(texts, { fileSystem: DISK }).format(
    { paths: [folder.root] },
    { onError: rethrow, onFormatted: (_, { newText }) => void newTexts.push(newText) },
  );
  t.deepEqual(newTexts, [TIDY, undefined, TIDY]);
  t.deepEqual(folder.readAll(), { "a.yml": TIDY, "b.yml": TIDY });
});
