/**
 * Caches results by their input text, and is emptied when the texts exceed a total length. A result
 * is stored only when its text is seen a second time: most texts occur once, and short-lived results
 * cost the garbage collector almost nothing.
 */
export class RecentResults<Result> {
  private readonly results = new Map<string, Result | undefined>();
  private length = 0;

  constructor(private readonly maxLength: number) {}

  get(text: string, compute: () => Result): Result {
    const known = this.results.get(text);
    if (known !== undefined) return known;
    if (this.length > this.maxLength) {
      this.results.clear();
      this.length = 0;
    }
    const result = compute();
    const isRepeated = this.results.has(text);
    this.results.set(text, isRepeated ? result : undefined);
    if (!isRepeated) this.length += text.length;
    return result;
  }
}
