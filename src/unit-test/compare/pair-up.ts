/**
 * Pairs as many expectations as possible with distinct results, and returns the unpaired ones. An
 * expectation is moved to another result if that frees one for a later expectation (Kuhn's
 * algorithm).
 */
export function pairUp<Expected, Actual>(
  expected: readonly Expected[],
  actual: readonly Actual[],
  fits: (expectation: Expected, result: Actual) => boolean,
): { missing: Expected[]; unexpected: Actual[] } {
  const owners = new Map<Actual, Expected>();
  const place = (expectation: Expected, tried: Set<Actual>): boolean => {
    const canTakeOver = (result: Actual): boolean => {
      if (tried.has(result) || !fits(expectation, result)) return false;
      return place(owners.get(result) as Expected, tried.add(result));
    };
    const free = actual.find((result) => !owners.has(result) && fits(expectation, result));
    const result = free ?? (owners.size < actual.length ? actual.find(canTakeOver) : undefined);
    if (result !== undefined) owners.set(result, expectation);
    return result !== undefined;
  };
  const missing = expected.filter((expectation) => !place(expectation, new Set()));
  return { missing, unexpected: actual.filter((result) => !owners.has(result)) };
}

/** Removes and returns the item with the smallest distance, or undefined if none has a finite one. */
export function takeNearest<Item>(
  items: Item[],
  distance: (item: Item) => number,
): Item | undefined {
  const distances = items.map(distance);
  const least = distances.reduce((a, b) => Math.min(a, b), Infinity);
  return least === Infinity ? undefined : items.splice(distances.indexOf(least), 1)[0];
}
