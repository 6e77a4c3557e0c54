import test from "ava";
import { parse } from "../../dist/src/languages/promql/parse.js";
import { formats } from "../support/query.js";

// Operators
test(formats, "a+b-c*d/e%f^g ATAN2 h", "a + b - c * d / e % f ^ g atan2 h");
test(formats, "a==b!=c<d<=e>f>=g</1>/2", "a == b != c < d <= e > f >= g </ 1 >/ 2");
test(formats, "a AND b Or c UNLESS d", "a and b or c unless d");
test(formats, "a>BOOL ON(x,)GROUP_LEFT b", "a > bool on (x) group_left () b");
test(formats, "a/ignoring(x)group_right(y)(b)", "a / ignoring (x) group_right (y) (b)");
test(formats, "a+FILL(-1)b", "a + fill (-1) b");
test(
  formats,
  "a+on(x)fill_right(1m)fill_left(NaN)b",
  "a + on (x) fill_right (1m) fill_left (NaN) b",
);
test(formats, "- - a - + b", "--a - +b");

// Modifiers and durations
test(formats, "a [ 5m : ] OFFSET - 1d @ END ( )", "a[5m:] offset -1d @ end()");
test(formats, "a[5m]ANCHORED@-1.5", "a[5m] anchored @ -1.5");
test(formats, "a[STEP()*2:max_of(1m,range()/4)]", "a[step() * 2:max_of(1m, range() / 4)]");
test(formats, "a smoothed offset(1h+30m)", "a smoothed offset (1h + 30m)");

// Names
test(
  formats,
  "Sum+offset offset 5m+by+and+fill+order_total",
  "Sum + offset offset 5m + by + and + fill + order_total",
);
test(formats, '{on="x",Inf!~"y",}', '{on="x", Inf!~"y"}');
test(
  formats,
  'SUM({"é.1","a b"="c"})BY(On,"a b",a.b)',
  'sum by (On, "a b", a.b) ({"é.1", "a b"="c"})',
);
test(
  formats,
  "sum by(a:b,:c)(x)/on(d:)group_left(e:f)y",
  "sum by (a:b, :c) (x) / on (d:) group_left (e:f) y",
);
test(formats, "Made_Up(:a:b,start())", "Made_Up(:a:b, start())");
test(
  formats,
  "info_x+nano+summary+count_values_total",
  "info_x + nano + summary + count_values_total",
);
test(
  formats,
  'sum by(k8s.pod,équipe)(http.requests{場所="a"})',
  'sum by (k8s.pod, équipe) (http.requests{場所="a"})',
);
test(formats, "sum.a+on.b+inf.c+oré", "sum.a + on.b + inf.c + oré");

// A query that mixes bitwise and other operators without parentheses keeps the author's lines.
test(formats, "bitand BITAND\nbitor", "bitand bitand bitor");
test(formats, "(a\nbitxor on(x)b)>0", "(a bitxor on (x) b) > 0");
for (const style of ["standard", "promtool"]) {
  test(`${style} style on one line`, formats, "a bitand 4>0", "a bitand 4 > 0", {
    style,
    width: 5,
  });
  test(`${style} style on two lines`, formats, "a+b\n  bitor c", "a + b\n  bitor c", { style });
}

// Literals
test(formats, "0X_1f + 1.E+3 + .5_0 + 1_000 + iNF + nan + 1h30m5ms + 017");
test(formats, String.raw`f("\a\x41\101\u00e9\U0001F600\"", '\'"', ` + "`\\\n #`)");

function grouping(node) {
  if (node.kind === "unary") return `(${node.sign.text}${grouping(node.expr)})`;
  if (node.kind === "modifier") return `(${grouping(node.expr)} offset ${grouping(node.value)})`;
  if (node.kind === "paren") return grouping(node.expr);
  if (node.kind !== "chain") return (node.name ?? node.token).text;
  const links = node.links.map(({ operator, operand }) => ` ${operator.text} ${grouping(operand)}`);
  return `(${grouping(node.first)}${links.join("")})`;
}

for (const [query, expected] of [
  ["-a ^ 2", "(-(a ^ 2))"],
  ["-a * b", "((-a) * b)"],
  ["a ^ -b * c", "((a ^ (-b)) * c)"],
  ["a ^ -b ^ c", "(a ^ (-(b ^ c)))"],
  ["a or b unless c and d </ e + f atan2 g", "(a or (b unless c and (d </ (e + (f atan2 g)))))"],
  ["a offset -2 ^ 2", "((a offset (-2)) ^ 2)"],
  ["a offset (2) * 3", "(a offset (2 * 3))"],
  ["a offset -(2) * 3", "((a offset (-2)) * 3)"],
]) {
  test(`${query} is ${expected}`, (t) => t.is(grouping(parse(query).expr), expected));
}
