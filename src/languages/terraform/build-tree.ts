import type { Word } from "../ohm/parse.js";
import type { Expr, Item, Loop, Step, Template } from "./tree.js";

type Optional<T> = T | undefined;

function choiceOf(first: Expr, rest: [Word, Expr, Word, Expr][]): Expr {
  if (rest.length === 0) return first;
  // In `x ? a : y ? b : c`, each operand after a colon is the next condition, except for the last.
  const afterColons = rest.map(([, , , operand]) => operand);
  const conditions = [first, ...afterColons.slice(0, -1)];
  const results = [...rest.map(([, result]) => result), ...afterColons.slice(-1)];
  return { kind: "choice", conditions, results };
}

/** Makes the text of an attribute's name or of a bare key into a string without actions. */
function literalOf({ text, start, end }: Word): Template {
  return { kind: "template", text, form: "quoted", parts: [], start, end };
}

/** The builder for `Template` is added by the parser, since it parses the code in the template. */
export const builders = {
  Item_attribute({ text, start }: Word, _equals: Word, value: Expr): Item {
    return { kind: "attribute", name: text, value, start };
  },
  Item_block(name: Word, words: Word[], _open: Word, body: Item[]): Item {
    const labels = words.map(({ text }) => text.replaceAll('"', ""));
    return { kind: "block", name: name.text, labels, body };
  },
  Expr: choiceOf,
  Branch: choiceOf,
  Operation(first: Expr, rest: [Word, Expr][]): Expr {
    if (!rest[0]) return first;
    const operands = [first, ...rest.map(([, operand]) => operand)];
    const operators = rest.map(([operator]) => operator.text);
    return { kind: "operation", operands, operators, start: rest[0][0].start };
  },
  Chain([sign]: Word[], subject: Expr, steps: Step[]): Expr {
    const chain: Expr = steps.length === 0 ? subject : { kind: "chain", subject, steps };
    if (!sign) return chain;
    return { kind: "operation", operands: [chain], operators: [sign.text], start: sign.start };
  },
  Step_attributeSplat: (): Step => ({ kind: "splat" }),
  Step_splat: (): Step => ({ kind: "splat" }),
  Step_attribute(_dot: Word, name: Word): Step {
    if (!/^\d+$/.test(name.text)) return { kind: "index", key: literalOf(name) };
    return { kind: "index", key: { kind: "number", value: Number(name.text) } };
  },
  Step_index: (_open: Word, key: Expr): Step => ({ kind: "index", key }),
  number: ({ text }: Word): Expr => ({ kind: "number", value: Number(text) }),
  Name: ({ text }: Word): Expr => ({ kind: "name", name: text }),
  Call({ text, start }: Word, _open: Word, args: Expr[], last: Optional<Word>): Expr {
    return { kind: "call", name: text, args, expandsLast: last?.text === "...", start };
  },
  /** A name in brackets is kept apart from a bare name, since `{ (key) = 1 }` reads the variable `key`. */
  Group: (_open: Word, subject: Expr): Expr => ({ kind: "chain", subject, steps: [] }),
  List_for(_open: Word, loop: Loop, _colon: Word, value: Expr, test?: [Word, Expr]): Expr {
    return { kind: "for", loop, key: undefined, value, groups: false, condition: test?.[1] };
  },
  List_items: (_open: Word, items: Expr[]): Expr => ({ kind: "list", items }),
  Object_for(
    _open: Word,
    loop: Loop,
    _colon: Word,
    key: Expr,
    _arrow: Word,
    value: Expr,
    dots: Optional<Word>,
    test?: [Word, Expr],
  ): Expr {
    return { kind: "for", loop, key, value, groups: dots !== undefined, condition: test?.[1] };
  },
  Object_members: (_open: Word, members: [Expr, Expr][]): Expr => ({ kind: "object", members }),
  Member(key: Expr, equals: Word, value: Expr): [Expr, Expr] {
    return [key.kind === "name" ? literalOf({ ...equals, text: key.name }) : key, value];
  },
  Loop(
    { start }: Word,
    first: Word,
    second: Optional<[Word, Word]>,
    _in: Word,
    collection: Expr,
  ): Loop {
    const keyName = second ? first.text : undefined;
    return { keyName, itemName: (second?.[1] ?? first).text, collection, start };
  },
};
