/** Returns a function that calls `compute` the first time, and returns the same value afterwards. */
export function once<Value>(compute: () => Value): () => Value {
  let known: { readonly value: Value } | undefined;
  return () => (known ??= { value: compute() }).value;
}
