import { parse, stringify } from "yaml";

const CHARACTERS = [..." \t\n\r-?:,[]{}#&*!|>'\"%@`\\~=<.0a\x85\u2028\u00a0"];
const TOKENS = [
  ...["- ", "? ", ": ", " #", " # c", "\t# c", "# c\n", "\n# c\n", "\n\n", "\n\t", "\n  ", "\t\n"],
  ...["&a ", "*a", "&a.b ", "!t ", "! ", "!!str ", "!!int ", "!!null ", "!e!t ", "<<: ", "null"],
  ...["|\n", "|-", "|+", ">2", "\n|\n", "{}", "[]", "{a: b}", "[a]", "{a:}", "a: b", "''", '""'],
  ...["\\/", "\\'", "\\ud83d", "\\x4", "\\\n", "\n---\n", "\n...\n", "%YAML 1.1\n---\n", "?a=1"],
];
const TOKEN = /[\w.]+|\s+|[^]/g;

/** Returns a YAML text as it is written, in flow style, as indented JSON and as JSON on one line. */
export function inEveryStyle(text) {
  const data = parse(text, { schema: "failsafe" });
  const flow = stringify(data, { collectionStyle: "flow", schema: "failsafe" });
  const blockAroundFlow = Object.entries(data)
    .map(([key, value]) => `${key}: ${stringify(value, { collectionStyle: "flow" })}`)
    .join("");
  return [text, text, flow, blockAroundFlow, JSON.stringify(data, null, 2), JSON.stringify(data)];
}

/** Inserts, replaces or deletes one or two characters or tokens, often at the edge of a line. */
export function yamlMutant(random, text) {
  const edit = (before) => {
    const pieces = random.chance(0.3) ? [...before] : before.match(TOKEN);
    let at = random.below(pieces.length + 1);
    if (random.chance(0.3)) while (at < pieces.length && !pieces[at].includes("\n")) at++;
    if (random.chance(0.2)) at++;
    const added = random.chance(0.15) ? "" : random.pick(random.pick([CHARACTERS, TOKENS]));
    pieces.splice(at, added === "" || random.chance(0.3) ? 1 : 0, added);
    return pieces.join("");
  };
  return random.chance(0.3) ? edit(edit(text)) : edit(text);
}
