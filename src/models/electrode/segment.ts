/** A stretch of the potential, or of the current where that is controlled. */
export interface Segment {
  duration: number;
  from: number;
  to: number;
  /** Of a curve: at a share s of the way, it lies s (1 - s) (a + b s) above the chord. */
  bulge?: [a: number, b: number];
  /** Shares of the duration, rising. */
  samples: number[];
  /** The sweep between two vertices that it belongs to. */
  leg?: number;
  /** Of a tread: the share after which an instrument reads it, if not at its end. */
  readAt?: number;
}

export function valueIn({ from, to, duration, bulge }: Segment, elapsed: number): number {
  const s = elapsed / duration;
  const straight = from === to ? from : from + ((to - from) * elapsed) / duration;
  return bulge ? straight + s * (1 - s) * (bulge[0] + bulge[1] * s) : straight;
}

/** That of the chord, or else the slope after so many seconds. */
export function slopeOf({ from, to, duration, bulge }: Segment, elapsed?: number): number {
  const chord = from === to ? 0 : (to - from) / duration;
  if (!bulge || elapsed === undefined) return chord;
  const s = elapsed / duration;
  return chord + (bulge[0] * (1 - 2 * s) + bulge[1] * s * (2 - 3 * s)) / duration;
}

export function durationOf(segments: Segment[]): number {
  return segments.reduce((sum, it) => sum + it.duration, 0);
}

/** How long after its start a segment is first looked at. */
export function firstLook({ samples, duration, readAt = 1 }: Segment): number {
  return (samples.find((it) => it > 0) ?? readAt) * duration;
}
