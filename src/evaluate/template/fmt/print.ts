import { joinWithinLimit, unsupported } from "../limits.js";
import {
  pointedTo,
  sortedEntries,
  typeOf,
  underlying,
  type Composite,
  type Value,
} from "../values.js";
import { writeComplaint } from "./complaints.js";
import { pad, PLAIN, type Directive } from "./directive.js";
import { printScalar } from "./scalars.js";

/** This constant is printed for every pointer, since real addresses differ from run to run. */
const ADDRESS = "0xc000000000";

/** Returns Go's output for a verb that does not suit the value, such as `%!d(float64=1.5)`. */
function complaint(value: Value, directive: Directive): string {
  if (value === undefined) return writeComplaint(directive.verb, "<nil>");
  const shown = printValue(underlying(value), { ...directive, verb: "v" });
  return writeComplaint(directive.verb, `${typeOf(value)}=${shown}`);
}

function printParts(value: Composite, directive: Directive): string {
  const { usesGoSyntax, namesFields } = directive;
  const separator = usesGoSyntax ? ", " : " ";
  const part = (item: Value): string => printValue(item, directive, true);
  const enclose = (open: string, parts: string, close: string): string =>
    usesGoSyntax ? `${value.type}{${parts}}` : open + parts + close;

  switch (value.kind) {
    case "named":
      return printScalar(value.value, directive) ?? complaint(value, directive);
    case "slice":
      return enclose("[", joinWithinLimit(value.items, separator, part), "]");
    case "map": {
      const entry = ([key, item]: [string, Value]): string => `${part(key)}:${part(item)}`;
      return enclose("map[", joinWithinLimit(sortedEntries(value), separator, entry), "]");
    }
    case "struct": {
      if (value.text !== undefined) throw unsupported(`%${directive.verb} on a ${value.type}`);
      const field = ([name, item]: [string, Value]): string =>
        (usesGoSyntax || namesFields ? `${name}:` : "") + part(item);
      return enclose("{", joinWithinLimit([...value.fields], separator, field), "}");
    }
  }
}

export function printValue(value: Value, directive: Directive, isPart = false): string {
  const { verb, usesGoSyntax } = directive;
  if (value === undefined) {
    if (isPart) return usesGoSyntax ? "interface {}(nil)" : "<nil>";
    return "vT".includes(verb) ? pad("<nil>", directive) : complaint(value, directive);
  }
  if (verb === "T") return printScalar(typeOf(value), { ...directive, verb: "s" }) ?? "";
  if (typeof value !== "object")
    return printScalar(value, directive) ?? complaint(value, directive);
  if (verb === "p" && (value.isPointer || value.kind === "map" || value.kind === "slice"))
    return ADDRESS;
  if (verb === "p" || verb === "w") return complaint(value, directive);

  const ownText =
    value.text === undefined || usesGoSyntax ? undefined : printScalar(value.text, directive);
  if (ownText !== undefined) return ownText;
  if (!value.isPointer) return printParts(value, directive);
  if (!isPart && value.kind === "struct") return `&${printParts(value, directive)}`;
  return "vbodxX".includes(verb) ? ADDRESS : writeComplaint(verb, `${typeOf(value)}=${ADDRESS}`);
}

export const plainText = (value: Value): string =>
  typeof value === "string" ? value : printValue(value, PLAIN);

/** Returns the value that `{{ x }}` prints: a pointer is followed, and nil becomes "<no value>". */
export const printable = (value: Value): Value => pointedTo(value) ?? "<no value>";

/** Joins values as Go's `Sprint` does, with a space between two values if neither is a string. */
export function print(...values: Value[]): string {
  const isString = (value: Value): boolean => typeof underlying(value) === "string";
  return joinWithinLimit(values, "", (value, index) => {
    const needsSpace = index > 0 && !isString(value) && !isString(values[index - 1]);
    return (needsSpace ? " " : "") + plainText(value);
  });
}

export const println = (...values: Value[]): string =>
  `${joinWithinLimit(values, " ", plainText)}\n`;
