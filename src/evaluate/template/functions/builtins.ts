import { CallError, typeError } from "../errors.js";
import { print, println, printable } from "../fmt/print.js";
import { printf } from "../fmt/printf.js";
import { ANY, isTrue, takes, takesMany, typeOf, type Functions, type Value } from "../values.js";
import { index, length, slice } from "./collections.js";
import { isAtMost, isEqual, isLess } from "./comparisons.js";
import { escapeHtml, escapeJavaScript, escapeUrlQuery } from "./escapes.js";

const escaper = (escape: (text: string) => string): Functions[string] =>
  takesMany([ANY], (...values: Value[]) => escape(print(...values.map(printable))));

/** `and` and `or` return their last argument, unless `callFunction` has short-circuited them. */
const lastArgument = (...values: Value[]): Value => values.at(-1);

/** Throws the error of the builtin `call`, which always fails as alert data holds no functions. */
function call(name: string, callee: Value, target: 2 | 3): never {
  if (callee === undefined) throw new CallError("call of nil");
  const subject = target === 3 ? `non-function ${name}` : "non-function";
  throw typeError(`${subject} of type`, typeOf(callee));
}

export const builtins = (target: 2 | 3): Functions => ({
  eq: takesMany([ANY, ANY], (value: Value, ...others: Value[]) => {
    if (others.length === 0) throw new CallError("missing argument for comparison");
    return others.some((other) => isEqual(value, other, target));
  }),
  ne: takes([ANY, ANY], (a: Value, b: Value) => !isEqual(a, b, target)),
  lt: takes([ANY, ANY], (a: Value, b: Value) => isLess(a, b, target)),
  le: takes([ANY, ANY], (a: Value, b: Value) => isAtMost(a, b, target)),
  // Go computes `gt` as "not `le`" and `ge` as "not `lt`", so both are true if a value is NaN.
  gt: takes([ANY, ANY], (a: Value, b: Value) => !isAtMost(a, b, target)),
  ge: takes([ANY, ANY], (a: Value, b: Value) => !isLess(a, b, target)),
  and: takesMany([ANY, ANY], lastArgument),
  or: takesMany([ANY, ANY], lastArgument),
  not: takes([ANY], (value: Value) => !isTrue(value)),
  call: takesMany([ANY, ANY], (name: string, callee: Value) => call(name, callee, target)),
  len: takes([ANY], length),
  index: takesMany([ANY, ANY], index),
  slice: takesMany([ANY, ANY], slice),
  print: takesMany([ANY], print),
  println: takesMany([ANY], println),
  printf: takesMany(["string", ANY], printf),
  html: escaper(escapeHtml),
  js: escaper(escapeJavaScript),
  urlquery: escaper(escapeUrlQuery),
});
