/** The members of a sweep ask for the same few things thousands of times. */

const capacity = 64;

/** Keeps the results for recent arguments, which must be plain data. Nobody may change a result. */
export function remembering<Args extends unknown[], T>(compute: (...args: Args) => T): (...args: Args) => T {
  const known = new Map<string, T>();
  return (...args) => {
    const key = JSON.stringify(args);
    const result = known.get(key) ?? compute(...args);
    if (known.size >= capacity) known.clear();
    known.set(key, result);
    return result;
  };
}
