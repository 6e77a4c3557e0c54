import test from "ava";
import { copyOfCase } from "../support/cases.js";
import { project } from "../support/cli.js";
import { UNTIDY } from "../support/rules.js";

const changedIn = (folder, ...args) =>
  folder
    .rulefmt("-l", ...args)
    .stdout.split("\n")
    .filter(Boolean);

test("a rendered fixture is formatted only when it is named, or in edition 1", (t) => {
  const folder = copyOfCase("faults", "rendered-fixture");
  const path = "testdata/golden.yaml";
  t.deepEqual(changedIn(folder, "--edition", "2", "."), []);
  t.deepEqual(changedIn(folder, "--edition", "2", path), [path]);
  t.deepEqual(changedIn(folder, "--edition", "1", "."), [path]);
});

test("only Helm's own kind of Source line marks a file as generated", (t) => {
  const folder = project({
    "first.yml": `---\n# Source: mill/templates/rules.yaml\n${UNTIDY}`,
    "later.yml": `${"a: 1\n---\n".repeat(9)}# Source: mill/charts/b/templates/x/y.yaml\r\n${UNTIDY}`,
    "link.yml": `# Source: https://example.com/templates/rules.yaml\n${UNTIDY}`,
    "prose.yml": `# Source: the runbook\n${UNTIDY}`,
  });
  t.deepEqual(changedIn(folder, "--edition", "2", "."), ["link.yml", "prose.yml"]);
});

test("linguist-generated follows git's rules for attributes", (t) => {
  const attributes = [
    "# comment.yml linguist-generated",
    "*.gen.yml -diff linguist-generated=true\r",
    "out/** linguist-generated",
    "out/unset.yml -linguist-generated",
    "flat/* linguist-generated",
    "folder linguist-generated",
    '"a b.yml" linguist-generated',
    "vendored.yml linguist-vendored",
  ];
  const generated = ["a b.yml", "deep/a.gen.yml", "flat/a.yml", "out/deep/a.yml"];
  const written = [
    ...["comment.yml", "flat/deep/a.yml", "folder/a.yml"],
    ...["out/own/a.yml", "out/unset.yml", "vendored.yml"],
  ];
  const folder = project({
    ".gitattributes": attributes.join("\n"),
    "out/own/.gitattributes": "a.yml linguist-generated=false\n",
    ...Object.fromEntries([...generated, ...written].map((name) => [name, UNTIDY])),
  });
  t.deepEqual(changedIn(folder, "--edition", "2", "."), written);
  t.deepEqual(changedIn(folder, "--edition", "2", "out/deep"), []);
});
