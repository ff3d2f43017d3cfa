/** Cuts a run's steps at the corners of its forcing, and shortens them through and after whatever is brief. */

/** A stretch that needs steps no longer than `step`. A corner is one of no length. All in seconds. */
export interface Demand {
  from: number;
  to: number;
  step: number;
}

export const maxMarks = 2 ** 22;
/** Demands that fill more than this share of a run set its nominal step. */
const crowded = 1 / 4;

/** The longest nominal step that leaves only a small part of the run to be cut finer. */
export function commonStep(demands: Demand[], duration: number): number {
  let covered = 0;
  for (const { from, to, step } of demands.toSorted((a, b) => a.step - b.step)) {
    covered += to - from;
    if (covered > crowded * duration) return step;
  }
  return Infinity;
}

/**
 * The times at which steps must end. The ground remembers an event on the scale of the time since, so after one the
 * steps grow by `grading` times that. It stops at `maxMarks`.
 */
export function marksFor(demands: Demand[], nominal: number, grading: number, duration: number, periodic: boolean) {
  const marks: number[] = [];
  let open: Demand[] = [];
  /** What the events that are over allow at time t is this, plus `grading` times t. */
  let allowed = Infinity;
  for (const { to, step } of periodic ? demands : []) allowed = Math.min(allowed, step + grading * (duration - to));
  let t = 0;
  const wanted = demands.filter((it) => it.from === it.to || it.step < nominal).sort((a, b) => a.from - b.from);
  for (const next of [...wanted, { from: duration, to: duration, step: Infinity }]) {
    while (t < next.from && marks.length < maxMarks) {
      for (const { to, step } of open) if (to <= t) allowed = Math.min(allowed, step - grading * to);
      open = open.filter((it) => it.to > t);
      const step = open.reduce((least, it) => Math.min(least, it.step), allowed + grading * t);
      const count = step < nominal ? Math.ceil((next.from - t) / Math.max(step, 1e-13 * t) - 0.01) : 1;
      t = count > 1 ? t + (next.from - t) / count : next.from;
      if (t < duration) marks.push(t);
    }
    open.push(next);
  }
  return marks;
}
