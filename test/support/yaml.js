// Reads rule files without rulefmt's own code, to judge its output.
import { parser } from "@prometheus-io/lezer-promql";
import { parseAllDocuments } from "yaml";

/** The data of each document, or undefined for text that is not YAML 1.2. */
export function dataOf(text) {
  const documents = parseAllDocuments(text, {
    schema: "failsafe",
    merge: true,
    uniqueKeys: false,
    logLevel: "silent",
  });
  if (documents.some(({ errors }) => errors.length > 0)) return undefined;
  return documents.map((document) => document.toJS({ maxAliasCount: -1 }));
}

/** Splits data into its `expr` values and all the rest, also inside strings that hold rule files. */
export function splitExpressions(data) {
  const expressions = [];
  const rest = JSON.stringify(data, (key, value) => {
    if (typeof value !== "string") return value;
    const inner = value.replace(/^\{% (?:end)?raw %\}$/gm, "");
    if (key !== "expr") return (/^groups:/m.test(value) && dataOf(inner)) || value;
    expressions.push(value);
    return "";
  });
  return { expressions, rest };
}

/** The comments, and whether Lezer's PromQL grammar found no error. */
export function readWithLezer(query) {
  const comments = [];
  let isValid = true;
  parser.parse(query).iterate({
    enter({ type, from, to }) {
      if (type.isError) isValid = false;
      if (type.name === "LineComment") comments.push(query.slice(from, to).trimEnd());
    },
  });
  return { comments, isValid };
}
