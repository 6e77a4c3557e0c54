/** Remembers results by their input text, and forgets them all when the texts pass a total length. */
export class RecentResults<Result> {
  private readonly results = new Map<string, Result>();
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
    this.results.set(text, result);
    this.length += text.length;
    return result;
  }
}
