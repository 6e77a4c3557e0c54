import { readFileSync } from "node:fs";
import test from "ava";
import { CLI, inTerminal, project, ROOT, rulefmt, run } from "../support/cli.js";
import { lines, ruleFile, TIDY, UNTIDY } from "../support/rules.js";

const twoFiles = () => project({ "a.yml": UNTIDY, "b.yml": TIDY });

test("prints a file or standard input, and writes nothing", (t) => {
  const folder = twoFiles();
  const printed = { status: 0, stdout: TIDY, stderr: "" };
  t.deepEqual(folder.rulefmt("a.yml"), printed);
  t.deepEqual(rulefmt([], { input: UNTIDY }), printed);
  t.deepEqual(rulefmt(["-"], { input: UNTIDY }), printed);
  t.is(folder.read("a.yml"), UNTIDY);
});

test("--write", (t) => {
  const folder = twoFiles();
  t.deepEqual(folder.rulefmt("-w", "."), {
    status: 0,
    stdout: "",
    stderr: lines("1 rule formatted, 1 already clean", "1 file reformatted, 1 unchanged"),
  });
  t.is(folder.read("a.yml"), TIDY);
});

test("--check and --list-different", (t) => {
  const folder = twoFiles();
  const stderr =
    "1 rule would be formatted, 1 already clean\n1 file would be reformatted, 1 unchanged\n";
  t.deepEqual(folder.rulefmt("--check", "."), {
    status: 1,
    stdout: "would reformat a.yml\n",
    stderr,
  });
  t.deepEqual(folder.rulefmt("-l", "."), { status: 1, stdout: "a.yml\n", stderr: "" });
  t.like(folder.rulefmt("-c", "b.yml"), { status: 0, stdout: "" });
  t.is(folder.read("a.yml"), UNTIDY);
});

test("--diff applies with patch, however large", (t) => {
  const many = (text) => `${text}---\n`.repeat(2000).trimEnd();
  const folder = project({ "a.yml": UNTIDY, "b.yml": many(UNTIDY) });
  const { status, stdout } = folder.rulefmt("--diff", ".");
  t.is(status, 1);
  t.is(run("patch", ["-p0"], { cwd: folder.root, input: stdout }).status, 0);
  t.is(folder.read("a.yml"), TIDY);
  t.true(folder.read("b.yml") === many(TIDY));
});

test("a syntax error shows its place, and the rest is formatted", (t) => {
  const broken = ruleFile("sum(a))");
  const folder = project({ "a.yml": `${broken}---\n${UNTIDY}` });
  const stderr = lines(
    'a.yml:5:21: error: expected an operator or the end of the expression, but found ")"',
    "          expr: sum(a))",
    "                      ^",
    "1 rule formatted, 0 already clean, 1 left alone:",
    "  1 with a syntax error",
    "1 file reformatted, 0 unchanged, 1 error",
  );
  t.deepEqual(folder.rulefmt("-w", "a.yml"), { status: 2, stdout: "", stderr });
  t.is(folder.read("a.yml"), `${broken}---\n${TIDY}`);
  const lenient = folder.rulefmt("--lenient", "-c", "a.yml");
  t.is(lenient.status, 0);
  t.regex(lenient.stderr, /^a.yml:5:21: note: /);
});

test("invalid YAML is never written, even with --lenient", (t) => {
  const folder = project({ "a.yml": `${UNTIDY}]`, "b.yml": UNTIDY });
  const { status, stderr } = folder.rulefmt("-w", "--lenient", ".");
  t.is(status, 2);
  t.regex(stderr, /^a.yml:6:1: error: invalid YAML/);
  t.deepEqual([folder.read("a.yml"), folder.read("b.yml")], [`${UNTIDY}]`, TIDY]);
});

test("--stdin-filepath names the input and decides its kind", (t) => {
  t.is(rulefmt(["--stdin-filepath", "q.promql"], { input: "a+b" }).stdout, "a + b\n");
  t.is(rulefmt(["-l", "--stdin-filepath", "r.yml"], { input: UNTIDY }).stdout, "r.yml\n");
});

test("expr", (t) => {
  t.deepEqual(rulefmt(["expr", "SUM(a)BY(b)"]), {
    status: 0,
    stdout: "sum by (b) (a)\n",
    stderr: "",
  });
  t.is(rulefmt(["expr", "--width", "3"], { input: "a+b\n" }).stdout, "a\n+ b\n");
  t.is(rulefmt(["expr", "-a^2"]).stdout, "-a ^ 2\n");
  t.is(rulefmt(["expr", "0x10"]).stdout, "0x10\n");
  const { status, stderr } = rulefmt(["expr", "a+"]);
  t.is(status, 2);
  t.regex(stderr, /^<query>:1:3: error: expected an expression/);
});

test("--version and --help", (t) => {
  t.is(
    rulefmt(["--version"]).stdout,
    `${JSON.parse(readFileSync(`${ROOT}/package.json`)).version}\n`,
  );
  t.regex(rulefmt(["--help"]).stdout, /rulefmt migrate[^]*--write[^]*Examples:[^]*Exit codes/);
  t.regex(rulefmt(["lint", "-h"]).stdout, /--fail-on/);
});

for (const [args, message] of [
  [["--wirte", "."], /unknown flag --wirte; did you mean "--write"/],
  [["-v"], /"--version" or "--verbose"/],
  [["--simplify=maybe", "."], /must be true or false/],
  [["--stdin-filepath", "c.yml", "a.yml"], /names standard input/],
  [["--fix", "."], /belongs to `rulefmt lint`/],
  [["--width", "wide", "."], /width must be a whole number/],
  [[".", "--width"], /--width needs a value/],
  [["--block", "multi-line", "."], /did you mean "multiline"/],
  [["--write"], /standard input cannot be rewritten/],
  [["missing.yml"], /^missing.yml: error: cannot read: no such file/],
  [["*.rules"], /no file matches/],
  [["expr", "a", "b"], /takes one query/],
]) {
  test(`rulefmt ${args.join(" ")} is a wrong call`, (t) => {
    const { status, stdout, stderr } = twoFiles().rulefmt(...args);
    t.deepEqual([status, stdout], [2, ""]);
    t.regex(stderr, message);
  });
}

test("colour shows on a terminal only, and NO_COLOR turns it off", (t) => {
  const { root } = twoFiles();
  const env = { ...process.env, TERM: "xterm", NO_COLOR: "", FORCE_COLOR: "" };
  const command = `"${process.execPath}" "${CLI}" --diff a.yml`;
  t.true(inTerminal(command, { cwd: root, env }).stdout.includes("\x1b[32m"));
  t.false(
    inTerminal(command, { cwd: root, env: { ...env, NO_COLOR: "1" } }).stdout.includes("\x1b"),
  );
  t.false(rulefmt(["--diff", "a.yml"], { cwd: root, env }).stdout.includes("\x1b"));
});

test("a closed pipe is no error", (t) => {
  const { root } = project({ "a.yml": `${UNTIDY}${"# filler\n".repeat(50_000)}` });
  const pipeline = `set -o pipefail; "${process.execPath}" "${CLI}" a.yml | head -1`;
  t.deepEqual(run("bash", ["-c", pipeline], { cwd: root }), {
    status: 0,
    stdout: "groups:\n",
    stderr: "",
  });
});

test("control characters reach the terminal escaped", (t) => {
  const { stderr } = project({ "a\x1b.yml": ruleFile("a \x1b]0;x\x07 \u202e\x9b") }).rulefmt(
    "-c",
    ".",
  );
  t.regex(stderr, /^a\\x1b.yml:5:17: error: .*\\x1b/);
  t.notRegex(stderr.replaceAll("\n", ""), /[\p{Cc}\u202e]/u);
});

test("many notes are summed up, unless --verbose", (t) => {
  const folder = project({ "a.yml": `${ruleFile("a > ${x}")}---\n`.repeat(25) });
  const notes = (...args) => folder.rulefmt("-c", ".", ...args).stderr.match(/^.*note: .*/gm);
  t.is(notes().length, 11);
  t.regex(notes().at(-1), /15 more notes/);
  t.is(notes("--verbose").length, 25);
});

test("a diff of more than 4000 changed lines is one hunk that replaces the file", (t) => {
  const rules = Array.from({ length: 2100 }, (_, n) => `  - record: a:b${n}\n    expr: SUM(up)`);
  const folder = project({ "a.yml": `groups:\n- name: g\n  rules:\n${rules.join("\n")}` });
  const { stdout } = folder.rulefmt("--diff", "a.yml");
  t.deepEqual(stdout.match(/^@@.*/gm), ["@@ -1,4203 +1,6303 @@"]);
  t.regex(stdout, /\n-groups:\n[^]*SUM\(up\)\n\\ No newline at end of file\n\+groups:\n/);
});
