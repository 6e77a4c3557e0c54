// Seeded edits of a rule file, of the kinds that people make. Many leave it loadable.

const swap = (pattern, ...replacements) => ({ pattern, replacements });

const EDITS = [
  swap(/^( *)(?:- )?(?:for|severity|expr|summary|interval):.*\n/gm, "", "$&$&", " $&"),
  swap(
    /\b(?:groups|name|rules|alert|record|expr|for|labels|annotations)(?=:)/g,
    "$&s",
    "x$&",
    "record",
    "alert",
    "name",
  ),
  swap(/(?<=\b(?:for|interval): ).*/g, "5", "1.5h", "1m1h", "-1m", "0", "[1m]", "2w", "", "''"),
  swap(/(?<=- (?:name|alert|record): ).*/g, "", "same", "{a: b}", "1"),
  swap(/(?<=\blabels:\n)( +)/g, "$1__name__: a\n$1", "$1a: [b]\n$1", "$1a:\n$1", "$1- "),
  swap(/^( +)expr:/gm, "$1for: 1m\n$&", "$1annotations: {a: b}\n$&", "$1limit: 1\n$&", "\t$&"),
  swap(
    /\b(?:rate|sum|increase|max|count|histogram_quantile|absent|time)(?= ?\()/g,
    "$&x",
    "abs",
    "topk",
    "scalar",
    "vector",
    "rate",
    "clamp_max",
    "round",
  ),
  swap(
    /\[\d+[smhd]\]/g,
    "",
    "[0s]",
    "[5m:]",
    "$&$&",
    " offset 1h$&",
    "$& offset 1h",
    "$& @ 1 @ 2",
    "[5m",
    "[1m1h]",
  ),
  swap(
    / (?:[<>/*]|==|and|or|unless) /g,
    " ",
    " = ",
    "$&bool ",
    " and ",
    " > bool ",
    "$&on (a) ",
    "$&on (a) group_left (a) ",
    " offset 1h$&",
    "$&- ",
  ),
  swap(
    /(?<=[=!]~")[^"\\]*/g,
    "(",
    "*",
    "(?=a)",
    "[b-a]",
    "a{2,1}",
    "a{1001}",
    "(?i)a",
    "[[:word:]]",
    "(?P<a>b)",
    "a**",
  ),
  swap(/(?<=\w)\{(?=\w+[=!])/g, "{{,", "{,", "{__name__=~`a`,", " + {", "(", ""),
  swap(/[()]/g, "", "$&$&", ", 1$&"),
  swap(
    /\{\{ *\$(?:labels\.\w+|value)/g,
    "$&s",
    "$& |",
    "$& | nope",
    "$& | toUpper",
    "$&-a",
    "$&.a",
    "$& $&",
    "{$&",
    "{{ if 1 }}$&",
    "{{ end }}$&",
    "{{ $$a := 1 }}$&",
    "{{ ($$value)",
    "{{ value",
    "{{ .1a",
    "{{- 1",
    "{{/* a */}}$&",
  ),
  swap(/(?<=\w) ?\}\}/g, " }", "", " -}}", "-}}", ") }}", " }}}"),
];

/** `random` gives numbers from 0 up to 1. */
export function breakage(text, random) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const { pattern, replacements } = pick(EDITS);
  const match = pick([...text.matchAll(pattern)]);
  if (!match) return undefined;
  const once = new RegExp(pattern.source, "my");
  once.lastIndex = match.index;
  return text.replace(once, pick(replacements));
}
