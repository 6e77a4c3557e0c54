import { joinWithinLimit, withinLimit } from "../limits.js";
import { typeOf, underlying, type Value } from "../values.js";
import { writeComplaint } from "./complaints.js";
import type { Directive } from "./directive.js";
import { plainText, printValue } from "./print.js";

const POSITION = String.raw`\[[^\]]*\]|\[`;
const DIRECTIVE = new RegExp(
  String.raw`%(?<flags>[-+# 0]*)(?<beforeWidth>${POSITION})?(?<width>\*|\d+)?` +
    String.raw`(?:\.(?=[^])(?<beforePrecision>${POSITION})?(?<precision>\*|\d*))?` +
    String.raw`(?<beforeVerb>(?<!\])(?:${POSITION}))?(?<verb>[^])?`,
  "gu",
);

type Parts = Partial<Record<string, string>>;

const LARGEST_WIDTH = 1_000_000;

/** This class supplies printf's arguments in order, or from an explicit index as in `%[2]d`. */
class Arguments {
  private next = 0;
  private wasMoved = false;

  constructor(private readonly values: readonly Value[]) {}

  get isEmpty(): boolean {
    return this.next >= this.values.length;
  }

  /** Lists the arguments that Go reports as EXTRA, which is none if the format has an index. */
  get unused(): readonly Value[] {
    return this.wasMoved ? [] : this.values.slice(this.next);
  }

  take(): Value {
    return this.values[this.next++];
  }

  /** Moves to an argument index such as "[2]", if given. Returns false if the index is invalid. */
  moveTo(position: string | undefined): boolean {
    if (position === undefined) return true;
    this.wasMoved = true;
    const number = /^\[\d+\]$/.test(position) ? Number(position.slice(1, -1)) : 0;
    if (number < 1 || number > this.values.length) return false;
    this.next = number - 1;
    return true;
  }

  /** Takes the width or precision for a `*`. Returns undefined unless it is a usable integer. */
  takeSize(): number | undefined {
    const size = this.isEmpty ? undefined : underlying(this.take());
    const isUsable = typeof size === "bigint" && Math.abs(Number(size)) <= LARGEST_WIDTH;
    return isUsable ? Number(size) : undefined;
  }
}

/** Turns the flags of `%#v` and `%+v` into the options `usesGoSyntax` and `namesFields`. */
function directiveFor(directive: Directive): Directive {
  const { verb, flags } = directive;
  if (verb !== "v" && verb !== "w") return directive;
  return {
    ...directive,
    flags: flags.replace(/[#+]/g, ""),
    usesGoSyntax: flags.includes("#"),
    namesFields: flags.includes("+"),
  };
}

function hasMisplacedPosition({ beforeWidth, width, precision }: Parts): boolean {
  return beforeWidth !== undefined && width !== "*" && (width ?? precision) !== undefined;
}

function expand(parts: Parts, args: Arguments): string {
  let { flags = "" } = parts;
  let complaints = "";
  const positionsFound = [args.moveTo(parts.beforeWidth)];

  let width = parts.width === "*" ? args.takeSize() : Number(parts.width ?? 0);
  if (width === undefined) complaints += writeComplaint("", "BADWIDTH");
  else if (width < 0) [width, flags] = [-width, `${flags}-`];

  positionsFound.push(args.moveTo(parts.beforePrecision));
  let precision = parts.precision === undefined ? undefined : Number(parts.precision);
  if (parts.precision === "*") {
    precision = args.takeSize();
    if (precision !== undefined && precision < 0) precision = undefined;
    if (precision === undefined) complaints += writeComplaint("", "BADPREC");
  }
  positionsFound.push(args.moveTo(parts.beforeVerb));

  const { verb } = parts;
  if (verb === undefined || Math.max(width ?? 0, precision ?? 0) > 10 * LARGEST_WIDTH)
    return complaints + writeComplaint("", "NOVERB");
  if (verb === "%") return `${complaints}%`;
  if (positionsFound.includes(false) || hasMisplacedPosition(parts))
    return complaints + writeComplaint(verb, "BADINDEX");
  if (args.isEmpty) return complaints + writeComplaint(verb, "MISSING");
  return complaints + printValue(args.take(), directiveFor({ verb, flags, width, precision }));
}

export function printf(format: string, ...values: Value[]): string {
  const args = new Arguments(values);
  let text = "";
  let copied = 0;
  for (const match of format.matchAll(DIRECTIVE)) {
    text = withinLimit(text + format.slice(copied, match.index) + expand(match.groups ?? {}, args));
    copied = match.index + match[0].length;
  }
  text += format.slice(copied);
  const extra = joinWithinLimit(args.unused, ", ", (value) =>
    value === undefined ? "<nil>" : `${typeOf(value)}=${plainText(value)}`,
  );
  return extra === "" ? text : text + writeComplaint("", `EXTRA ${extra}`);
}
