import test from "ava";
import { project, rulefmt } from "../support/cli.js";
import { alertOn } from "../support/lint.js";
import { lines, ruleFile } from "../support/rules.js";

const WARNING = ruleFile('oven{a=~"b"}==0');
const FIXED = alertOn('oven{a="b"} == 0');

test("a problem names its place and its check", (t) => {
  t.deepEqual(project({ "a.yml": WARNING }).rulefmt("lint", "."), {
    status: 0,
    stdout: "",
    stderr: lines(
      'a.yml:5:20: warning: this pattern matches one string only; write a="b" [promql/regexp]',
      '          expr: oven{a=~"b"}==0',
      "                     ^~~~~~",
      "1 problem (1 warning) in 1 file",
    ),
  });
});

test("--fail-on sets the severity that fails", (t) => {
  const files = {
    "info.yml": alertOn("a > 1", "for: 0s"),
    "warning.yml": WARNING,
    "bug.yml": alertOn("a[5m]"),
    "fatal.yml": "groups: [",
  };
  const folder = project(files);
  const statuses = (...flags) =>
    Object.keys(files)
      .map((file) => folder.rulefmt("lint", ...flags, file).status)
      .join("");
  t.is(statuses(), "0011");
  t.deepEqual(
    ["info", "warning", "fatal"].map((level) => statuses("--fail-on", level)),
    ["1111", "0111", "0001"],
  );
});

test("a missing file is exit 2, and the others are linted", (t) => {
  const { status, stderr } = project({ "a.yml": WARNING }).rulefmt("lint", "b.yml", "a.yml");
  t.is(status, 2);
  t.regex(stderr, /promql\/regexp/);
});

test("a walk finds a file whose only rule has no expr", (t) => {
  t.is(
    project({ "a.yml": "groups: [{name: g, rules: [{alert: A}]}]", "b.yml": "a: [" })
      .rulefmt("lint", ".")
      .stderr.match(/fatal:/g).length,
    1,
  );
});

test("--fix changes only the rules concerned, and reports what is left", (t) => {
  const others = lines(
    ...[
      "      - alert: Untidy",
      "        expr: a>1",
      "      - alert: Absent",
      '        expr: absent(a{b=~"c"})',
    ],
    ...["      - alert: Disabled # pint disable promql/regexp", '        expr: a{b=~"c"}>1'],
    ...[
      "      - alert: Ignored # rulefmt-ignore",
      '        expr: a{b=~"c"}>1',
      "      - alert: Bound",
      '        expr: a{le="1"}>1',
    ],
  );
  const folder = project({ "a.yml": WARNING + others });
  const { stderr } = folder.rulefmt("lint", "--fix", ".");
  t.is(folder.read("a.yml"), FIXED + others);
  t.deepEqual(stderr.match(/^a.yml:\d+/gm), ["a.yml:14", "a.yml:16"]);
  t.regex(stderr, /; 1 file fixed\n$/);
});

test("--fix leaves an expression that a rule with a disable comment shares", (t) => {
  const source = lines(
    "- {record: a, expr: &e 'b{c=~\"d\"}'}",
    "- {record: b, expr: *e} # pint disable promql/regexp",
  );
  t.is(rulefmt(["lint", "--fix"], { input: source }).stdout, source);
  t.regex(rulefmt(["lint", "--fix"], { input: source.replace(/#.*/, "") }).stdout, /c="d"/);
});

test("--fix reaches a file in a ConfigMap and a query file", (t) => {
  const configMap = (file) => `data:\n  a.yml: |\n${file.replace(/^(?=.)/gm, "    ")}`;
  const folder = project({
    "a.yml": configMap(WARNING),
    "b.promql": 'a{b=~"^c.*"} # d\n',
    "c.promql": "a+b",
  });
  folder.rulefmt("lint", "--fix", ".");
  t.deepEqual(["a.yml", "b.promql", "c.promql"].map(folder.read), [
    configMap(FIXED),
    'a{b=~"c.*"} # d\n',
    "a+b",
  ]);
});

test("--fix in the promtool style keeps an order of matchers that absent() depends on", (t) => {
  const input = alertOn('absent(a{b=~"c|d", b="c"}) or e{f=~"g"} > 1');
  t.like(rulefmt(["lint", "--fix", "--style", "promtool"], { input }), {
    status: 0,
    stdout: input.replace('f=~"g"', 'f="g"'),
  });
});

test("--diff shows the fixes and writes nothing", (t) => {
  const folder = project({ "a.yml": WARNING });
  const { status, stdout } = folder.rulefmt("lint", "--fix", "--diff", ".");
  t.is(status, 1);
  t.regex(stdout, /^\+ +oven\{a="b"\} == 0$/m);
  t.is(folder.read("a.yml"), WARNING);
  t.is(folder.rulefmt("lint", "--diff", "--reporter", "json", ".").status, 2);
});

const NAME = "a,b: <&>.yml";
const report = (reporter) =>
  project({ [NAME]: alertOn("a > 1", '"<x>&%\\n::error::\\e[1m[a](b)": 1') }).rulefmt(
    "lint",
    "--reporter",
    reporter,
    ".",
  ).stdout;

test("the JSON report", (t) => {
  const { diagnostics, notRun } = JSON.parse(report("json"));
  t.like(diagnostics, [
    {
      path: NAME,
      severity: "fatal",
      code: "yaml/parse",
      line: 7,
      column: 9,
      endLine: 7,
      endColumn: 38,
    },
  ]);
  t.true(diagnostics[0].message.includes("<x>&%\n::error::\x1b[1m"));
  t.deepEqual(notRun, []);
});

test("the GitHub report keeps a file's text from starting a command", (t) => {
  t.regex(
    report("github"),
    /^::error file=a%2Cb%3A <&>.yml,line=7,endLine=7,col=9,endColumn=38,title=yaml\/parse::unknown key "<x>&%25%0A::error::\\x1b.*\n$/,
  );
});

test("the SARIF report", (t) => {
  const { version, runs } = JSON.parse(report("sarif"));
  const physicalLocation = {
    artifactLocation: { uri: "a%2Cb%3A%20%3C%26%3E.yml" },
    region: { startLine: 7, startColumn: 9 },
  };
  t.is(version, "2.1.0");
  t.like(runs[0], {
    tool: { driver: { rules: [{ id: "yaml/parse" }] } },
    results: [{ ruleId: "yaml/parse", level: "error", locations: [{ physicalLocation }] }],
  });
  t.true(runs[0].results[0].message.text.includes("\\[a\\](b)"));
});

test("the Checkstyle report", (t) => {
  const xml = report("checkstyle");
  t.regex(
    xml,
    /^<\?xml .*\n<checkstyle .*\n {2}<file name="a,b: &lt;&amp;&gt;.yml">\n {4}<error line="7" column="9" severity="error" message="[^"<]*" source="yaml\/parse"\/>\n {2}<\/file>\n<\/checkstyle>\n$/,
  );
  t.true(xml.includes("&lt;x&gt;&amp;%&#10;::error::\\x1b"));
});

test("a file that cannot be read is in the reports for programs", (t) => {
  const folder = project({ "a.yml": Buffer.from(`${WARNING}# \xff\n`, "latin1") });
  const lint = (reporter) =>
    folder.rulefmt("lint", "--reporter", reporter, "a.yml", "b.yml").stdout;
  t.deepEqual(
    JSON.parse(lint("json")).diagnostics.map(({ path, line, code }) => `${path}:${line} ${code}`),
    ["b.yml:1 rulefmt/failed", "a.yml:6 rulefmt/failed"],
  );
  t.is(lint("checkstyle").match(/<error /g).length, 2);
});
