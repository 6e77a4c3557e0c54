import { CallError, typeError } from "../errors.js";
import { print, println, printable } from "../fmt/print.js";
import { printf } from "../fmt/printf.js";
import { ANY, isTrue, takes, takesMany, typeOf, type Functions, type Value } from "../values.js";
import { index, length, slice } from "./collections.js";
import { comparisons } from "./comparisons.js";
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
  ...comparisons(target),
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
