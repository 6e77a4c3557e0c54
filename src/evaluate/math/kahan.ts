import { errorOfSum, isInfinite } from "./floats.js";

/** This sum keeps its rounding error in `lost` (Kahan summation, as improved by Neumaier). */
export class KahanSum {
  constructor(
    public rounded = 0,
    public lost = 0,
  ) {}

  add(term: number): this {
    const error = errorOfSum(this.rounded, term);
    this.rounded += term;
    this.lost = isInfinite(this.rounded) ? 0 : this.lost + error;
    return this;
  }

  get total(): number {
    return this.rounded + this.lost;
  }

  dividedBy(divisor: number): number {
    return this.rounded / divisor + this.lost / divisor;
  }
}

export function kahanSum(terms: readonly number[]): number {
  const sum = new KahanSum();
  for (const term of terms) sum.add(term);
  return sum.total;
}
