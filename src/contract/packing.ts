/** Plain data as a typed array, which is all that a batch's state can hold. */

export function packed(data: unknown): Uint32Array {
  return Uint32Array.from(new TextEncoder().encode(JSON.stringify(data)));
}

export function unpacked<T>(values: ArrayLike<number>): T {
  return JSON.parse(new TextDecoder().decode(Uint8Array.from(values)));
}
