import { readsInQuery, readsInTestCases } from "../analysis/metric-reads.js";
import type { PreparedQuery } from "../evaluate/query.js";
import type { Location } from "./remark.js";
import { isNamed, type FoundRules } from "./rules/find.js";
import { selectionsIn, type RunnableRule } from "./rules/model.js";
import type { Outcome, Setup } from "./run-test.js";
import type { Test } from "./suite/model.js";

export interface CountedRule extends Location {
  readonly isAlert: boolean;
  readonly name: string;
}

/** A query that fails to compile is replaced by a plan without selectors, and exercises no rule. */
const selectsSeries = ({ plan }: PreparedQuery): boolean => selectionsIn(plan).length > 0;

const identityOf = ({ file, at }: Location): string => `${at.start} ${file.path}`;

/** Tracks the exercised rules: those that a test case names or reads, and the rules that they read. */
export class Coverage {
  private readonly rules = new Map<string, CountedRule>();
  private readonly exercised = new Set<string>();
  private readonly reachedBySetup = new WeakMap<Setup, Set<RunnableRule>>();

  addRules({ parts }: FoundRules): void {
    for (const { rules, locate } of parts) {
      for (const { kind, name, at } of rules.filter((rule) => isNamed(rule) && rule.expr)) {
        const rule = { ...locate(at), name, isAlert: kind === "alert" };
        this.rules.set(identityOf(rule), rule);
      }
    }
  }

  addTest(test: Test, { queries }: Outcome, setup: Setup): void {
    const { index } = setup;
    const reached = this.reachedBySetup.get(setup) ?? new Set();
    this.reachedBySetup.set(setup, reached);
    const evaluated = new Set(queries.filter(selectsSeries).map(({ source }) => source));
    const queryCases = test.queryCases.filter(({ expr }) => evaluated.has(expr.value));
    const reads = readsInTestCases({ ...test, queryCases });
    for (const read of reads) {
      for (const rule of index.runnable(index.dependenciesOf(read))) {
        if (reached.has(rule)) continue;
        reached.add(rule);
        this.exercised.add(identityOf(rule));
        if (selectsSeries(rule.query)) reads.push(...readsInQuery(rule.definition));
      }
    }
  }

  get total(): number {
    return this.rules.size;
  }

  get missed(): CountedRule[] {
    return [...this.rules.values()].filter((rule) => !this.exercised.has(identityOf(rule)));
  }
}
