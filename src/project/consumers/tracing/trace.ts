import { LineIndex } from "../../../text/lines.js";
import type { UnsafeUse } from "../engine.js";
import type { RuleData } from "../rule-data.js";
import { anyOf, either, holdsQuery, NO_QUERY, type Value } from "../value.js";
import { includes } from "./members.js";

/** Each round follows the rules through at least one more assignment. */
const MAX_ROUNDS = 40;
/** Macros and includes that call each other can take exponential time, so each round has a budget. */
const MAX_CALLS = 20_000;
const MAX_CALL_DEPTH = 20;

const TOO_COMPLEX = "passes the rules on in more steps than rulefmt follows";

export interface Source {
  readonly path: string;
  readonly text: string;
}

export interface Location {
  readonly source: Source;
  readonly offset: number;
}

/**
 * A trace follows the rules of one file through a repository. It ignores the order of assignments: a
 * variable holds everything that is ever assigned to it, and evaluation repeats until nothing is new.
 */
export class Trace {
  /** This is set when a template reads data whose origin is unknown, which could be this file. */
  hasUnknownInput = false;

  private readonly variables = new Map<string, Value>();
  private lastChange: Location | undefined;
  private unsafeUse: UnsafeUse | undefined;
  private calls = 0;
  private callDepth = 0;

  constructor(
    readonly data: RuleData,
    /**
     * A guessing trace assumes that each unknown input is this file. Most such guesses are wrong, so
     * it objects only where a template goes on to take a query out of the data.
     */
    readonly isGuessing: boolean,
  ) {}

  /** Repeats `evaluateAll` until no variable changes. Returns the first unsafe use. */
  run(evaluateAll: () => void): UnsafeUse | undefined {
    for (let round = 1; !this.unsafeUse; round++) {
      this.calls = 0;
      evaluateAll();
      const change = this.lastChange;
      this.lastChange = undefined;
      if (!change) break;
      if (round === MAX_ROUNDS) this.report(change, TOO_COMPLEX);
    }
    return this.unsafeUse;
  }

  get(variable: string): Value {
    return this.variables.get(variable) ?? NO_QUERY;
  }

  assign(variable: string, value: Value, at: Location): void {
    if (includes(this.get(variable), value)) return;
    this.variables.set(variable, either(this.get(variable), value));
    this.lastChange = at;
  }

  /** Returns `guess` in a guessing trace. Otherwise it notes that such a trace is needed. */
  unknownInput(guess: Value): Value {
    this.hasUnknownInput = true;
    return this.isGuessing ? guess : NO_QUERY;
  }

  /**
   * Records an unsafe use if one of the values holds a query, and returns the operation's result. A
   * guessing trace lets whole rules pass, as in `distinct(rules)`, and so must go on following them.
   */
  refuse(values: readonly Value[], at: Location, reason: string): Value {
    const value = anyOf(values);
    if (this.isGuessing ? value.isQuery : holdsQuery(value)) this.report(at, reason);
    return this.unsafeUse ? NO_QUERY : value;
  }

  /** Evaluates the body of a macro or of an included file, within the limits on calls. */
  call(at: Location, evaluate: () => Value): Value {
    if (++this.calls > MAX_CALLS || this.callDepth >= MAX_CALL_DEPTH) this.report(at, TOO_COMPLEX);
    if (this.unsafeUse) return NO_QUERY;
    this.callDepth++;
    const value = evaluate();
    this.callDepth--;
    return value;
  }

  private report({ source, offset }: Location, reason: string): void {
    this.unsafeUse ??= {
      template: source.path,
      line: new LineIndex(source.text).positionAt(offset).line,
      reason: this.isGuessing ? `${reason}, and its data may come from this file` : reason,
    };
  }
}
