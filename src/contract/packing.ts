/** Plain data as a typed array, which is all that a batch's state can hold. JSON alone would lose NaN and Infinity. */

export function packed(data: unknown): Uint32Array {
  const whole = (_: string, it: unknown) => (typeof it === "number" && !Number.isFinite(it) ? { real: `${it}` } : it);
  return Uint32Array.from(new TextEncoder().encode(JSON.stringify(data, whole)));
}

export function unpacked<T>(values: ArrayLike<number>): T {
  return JSON.parse(new TextDecoder().decode(Uint8Array.from(values)), (_, it) => (it?.real ? Number(it.real) : it));
}
