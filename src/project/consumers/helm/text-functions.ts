import { holdsQuery, NO_QUERY, QUERY } from "../value.js";
import { byName, type Call, type FunctionModel } from "./call.js";
import { copyOf } from "./data-functions.js";
import { UnsafeUseFound, type HelmValue, type Place, type RulesText, type Text } from "./model.js";
import {
  choice,
  indented,
  literal,
  loop,
  onlyRulesIn,
  optionsOf,
  sequence,
  textHoldsRules,
  trimmed,
  UNKNOWN_TEXT,
} from "./text.js";
import {
  ABSENT,
  BURIED_RULES,
  constantOf,
  fromData,
  fromText,
  holdsRules,
  memberOf,
  oneOf,
  reachableFrom,
  stringsOf,
  structuresOf,
  UNKNOWN,
} from "./values.js";

// These are the functions of Go, Sprig and Helm that turn rules into text, or pass such a text on,
// and keep the rules whole.

const MAX_INDENT = 1000;

export function rulesText(form: RulesText["form"], parsed: HelmValue, place: Place): RulesText {
  return { kind: "rules", form, isQuery: false, parsed, indent: 0, place };
}

/** Describes the text of `{{ value }}`. Go prints a mapping as `map[…]`, which is no valid rule. */
export function printed(value: HelmValue, place: Place): Text {
  if (holdsRules(structuresOf(value)))
    throw new UnsafeUseFound(place, "prints the rules without toYaml or toJson");
  const { isQuery, parsed = NO_QUERY } = value.data;
  const options = [...value.texts];
  if (value.isUnknown || value.collections.length > 0) options.push(UNKNOWN_TEXT);
  // The text of a `.promql` file is a query too.
  if (isQuery === true || parsed.isQuery)
    options.push({ ...rulesText("raw", fromData(QUERY), place), isQuery: true });
  if (holdsQuery(parsed) && parsed !== QUERY)
    options.push(rulesText("raw", fromData(parsed), place));
  return choice(options);
}

const lastText = (call: Call): Text => call.print(call.args.at(-1) ?? ABSENT);

/** Wraps a string, with the rules that it holds, in another form such as quotes. */
function wrapString(call: Call, text: Text, form: RulesText["form"]): Text {
  const wrap = (option: Text): Text => {
    if (!textHoldsRules(option)) return UNKNOWN_TEXT;
    const only = onlyRulesIn(option);
    if (only?.form === "checksum") return only;
    const isQuery = only?.isQuery === true && only.form === "raw";
    if (!isQuery) call.checkPositions(option);
    const parsed = isQuery ? fromData(QUERY) : fromText(option);
    return { ...rulesText(form, parsed, call.place), isQuery };
  };
  return choice(optionsOf(text).map(wrap));
}

/** A template can put a query into a dictionary of its own. That is safe only whole, and as `expr`. */
function checkMembers(call: Call, structure: HelmValue): void {
  for (const { collections } of reachableFrom(structure))
    for (const { members, others } of collections)
      for (const [key, member] of [...members, ["", others] as const]) {
        const strings = call.print({ ...stringsOf(member), hasBuriedRules: false });
        const hasQuery = optionsOf(wrapString(call, strings, "scalar")).some(isOneQuery);
        if (hasQuery && key !== "expr")
          throw new UnsafeUseFound(call.place, "writes a query into another value");
      }
}

const isOneQuery = (text: Text): boolean => onlyRulesIn(text)?.isQuery === true;

function serialise(ofStructure: RulesText["form"], ofString: RulesText["form"]): FunctionModel {
  return (call) => {
    const [value = ABSENT] = call.args;
    const structures = structuresOf(value);
    checkMembers(call, structures);
    const strings = call.print({ ...stringsOf(value), hasBuriedRules: false });
    const options = [wrapString(call, strings, ofString)];
    if (holdsRules(structures)) options.push(rulesText(ofStructure, structures, call.place));
    return fromText(choice(options));
  };
}

function parse(call: Call): HelmValue {
  const valueOf = (option: Text): HelmValue => {
    if (!textHoldsRules(option)) return UNKNOWN;
    call.checkPositions(option);
    return onlyRulesIn(option)?.parsed ?? BURIED_RULES;
  };
  const parsed = oneOf(...optionsOf(lastText(call)).map(valueOf));
  // The result is a new dictionary, so `set` and `merge` can change it.
  return parsed.hasBuriedRules ? parsed : copyOf(parsed);
}

function indent(prefix: string): FunctionModel {
  return (call) => {
    const width = Number(constantOf(call.args[0]));
    if (!Number.isInteger(width) || width < 0 || width > MAX_INDENT) return undefined;
    return fromText(sequence([literal(prefix), indented(lastText(call), width)]));
  };
}

/** Models `trimSuffix "\n"` and the like, which may or may not find their white space. */
function trimWhiteSpace(...sides: ("start" | "end")[]): FunctionModel {
  return (call) => {
    if (constantOf(call.args[0])?.trim() !== "") return undefined;
    const text = lastText(call);
    return fromText(choice([text, sides.reduce(trimmed, text)]));
  };
}

function printf({ args: [format, ...args], print }: Call): HelmValue | undefined {
  const pieces = constantOf(format)?.split(/(%[^a-zA-Z%]*[a-zA-Z%])/);
  if (!pieces) return undefined;
  const texts: Text[] = [];
  for (const [index, piece] of pieces.entries()) {
    const argument = index % 2 === 1 && piece !== "%%" ? (args.shift() ?? UNKNOWN) : undefined;
    if (!argument) texts.push(literal(piece === "%%" ? "%" : piece));
    else if (piece === "%s" || piece === "%v") texts.push(print(argument));
    else if (holdsRules(argument)) return undefined;
    else texts.push(UNKNOWN_TEXT);
  }
  return args.some((each) => holdsRules(each)) ? undefined : fromText(sequence(texts));
}

/** A hash of whole rules only restarts a pod. A hash of one rule or query usually serves as an identifier. */
function checksum(call: Call): HelmValue | undefined {
  const text = lastText(call);
  const isOneRule = (option: Text): boolean =>
    memberOf(onlyRulesIn(option)?.parsed ?? ABSENT, "expr").data.isQuery === true;
  if (!textHoldsRules(text) || optionsOf(text).some((each) => isOneQuery(each) || isOneRule(each)))
    return undefined;
  return fromText(rulesText("checksum", UNKNOWN, call.place));
}

function shortenChecksum({ args }: Call): HelmValue | undefined {
  const value = args.at(-1) ?? ABSENT;
  const isChecksum = (text: Text): boolean => text.kind === "rules" && text.form === "checksum";
  return !value.isUnknown && value.texts.every(isChecksum) ? value : undefined;
}

function encode(call: Call): HelmValue | undefined {
  const text = wrapString(call, lastText(call), "quoted");
  return optionsOf(text).some(isOneQuery) ? undefined : fromText(text);
}

function join({ args: [separator = ABSENT, list = ABSENT], print }: Call): HelmValue {
  const item = print(memberOf(list));
  return fromText(sequence([item, loop([sequence([print(separator), item])])]));
}

export const TEXT_FUNCTIONS = byName({
  "toYaml toYamlPretty": serialise("raw", "scalar"),
  "toJson toRawJson": serialise("quoted", "quoted"),
  toPrettyJson: serialise("raw", "quoted"),
  "fromYaml fromYamlArray fromJson fromJsonArray": parse,
  quote: (call) =>
    call.args.length === 1 ? fromText(wrapString(call, lastText(call), "quoted")) : undefined,
  b64enc: encode,
  "sha1sum sha256sum sha512sum adler32sum": checksum,
  trunc: shortenChecksum,

  indent: indent(""),
  nindent: indent("\n"),
  trim: (call) => fromText(trimmed(trimmed(lastText(call), "start"), "end")),
  trimPrefix: trimWhiteSpace("start"),
  trimSuffix: trimWhiteSpace("end"),
  trimAll: trimWhiteSpace("start", "end"),

  "print toString": ({ args, print }) => fromText(sequence(args.map(print))),
  printf,
  join,
  // Charts look for "{{" to decide whether a text needs `tpl`. Formatting keeps every action.
  contains: ({ args: [search] }) => (constantOf(search) === "{{" ? UNKNOWN : undefined),
});
