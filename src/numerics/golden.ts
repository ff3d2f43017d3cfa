export const goldenRatio = (Math.sqrt(5) - 1) / 2;

/** Shares from 0 to 1 that fill that range evenly however many are taken, and keep step with no period. */
export function goldenShare(index: number): number {
  return (index * goldenRatio) % 1;
}
