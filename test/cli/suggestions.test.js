import test from "ava";
import { project } from "../support/cli.js";
import { ruleFile, TIDY } from "../support/rules.js";

for (const [word, call] of [
  ["test", "`rulefmt test-rules`"],
  ["test_rules", "`rulefmt test-rules`"],
  ["fmt", "`rulefmt --write`"],
  ["check", "`rulefmt --check` or `rulefmt lint`"],
  ["lnt", "`rulefmt lint`"],
]) {
  test(`rulefmt ${word} suggests a command`, (t) => {
    const { status, stderr } = project({ "a.yml": TIDY }).rulefmt(word, "a.yml");
    t.is(status, 2);
    t.is(stderr, `${word}: error: cannot read: no such file or directory; did you mean ${call}?\n`);
  });
}

test("a folder with a command's name, a later path and another word get no suggestion", (t) => {
  const folder = project({ "test/a.yml": TIDY });
  t.is(folder.rulefmt("--check", "test").status, 0);
  t.notRegex(folder.rulefmt("test", "fmt").stderr, /did you mean/);
  t.notRegex(folder.rulefmt("rules").stderr, /did you mean/);
});

test("a name that is near no valid name gets a few examples", (t) => {
  const messageFor = (query) => project({ "a.yml": ruleFile(query) }).rulefmt("lint", ".").stderr;
  t.regex(messageFor("zzqqxx(a)"), /expected one of \d+ names, such as "\w+", "\w+" or "\w+"/);
  t.regex(messageFor("abss(a)"), /did you mean "abs"\?/);
});
