/** Probes a function of time for what a solver must resolve in it. */
import { goldenRatio, goldenShare } from "./golden.ts";

export interface SignalScales {
  least: number;
  most: number;
  mean: number;
  /** The period of the sine wave that bends as sharply as the signal does anywhere. Infinite for a straight line. */
  period: number;
}

const evenProbes = 256;
const earlyProbes = 48;
/** A second difference of this share of the amplitude is a bend. */
const bend = 0.1;

/** A pulse that falls between the probes is missed, unless it comes early: they crowd towards time zero. */
export function scalesOf(signal: (t: number) => number, duration: number): SignalScales {
  // Irrational places, so that no probe sits on a jump or stays in step with a period.
  const even = Array.from({ length: evenProbes }, (_, i) => goldenShare(i + 1) * duration);
  const probes = [...even, ...Array.from({ length: earlyProbes }, (_, i) => duration * goldenRatio ** (2 + 0.7 * i))];
  const values = probes.map(signal);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const scales = {
    least,
    most,
    mean: values.slice(0, evenProbes).reduce((a, b) => a + b) / evenProbes,
    period: Infinity,
  };
  const amplitude = (most - least) / 2;
  for (let h = 1e-10 * duration; amplitude > 0 && h < duration / 4; h *= 1.5) {
    const bends = probes.map((t, i) =>
      t < h || t + h > duration ? 0 : Math.abs(signal(t - h) - 2 * values[i] + signal(t + h)),
    );
    const sharpest = Math.max(...bends) / amplitude;
    if (sharpest > bend) return { ...scales, period: (2 * Math.PI * h) / Math.sqrt(Math.min(sharpest, 2.25 * bend)) };
  }
  return scales;
}

/** Where between `start` and `end` a signal jumps, as a share of the way on a grid of 2^halvings, if it does. */
export function findJump(
  signal: (t: number) => number,
  start: number,
  end: number,
  halvings: number,
): number | undefined {
  let [low, high] = [0, 1];
  let [before, after] = [signal(start), signal(end)];
  const whole = Math.abs(after - before);
  for (let i = 0; i <= halvings; i++) {
    const middle = (low + high) / 2;
    const value = signal(start + middle * (end - start));
    if (Math.abs(value - before) > Math.abs(after - value)) [high, after] = [middle, value];
    else [low, before] = [middle, value];
    if (!(Math.abs(after - before) > 0.6 * whole)) return undefined;
  }
  return Math.round(((low + high) / 2) * 2 ** halvings) / 2 ** halvings;
}
