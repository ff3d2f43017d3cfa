/** The lengths of time steps: small after a jump, growing steadily, and bounded by how fast the potential moves. */
import type { Experiment } from "./experiment.ts";
import { massAction, surfaceLaw } from "./kinetics.ts";
import { largestConcentration, steepness } from "./mechanism.ts";
import { snapshotTimes } from "./results.ts";
import { firstLook, type Segment, slopeOf } from "./segment.ts";
import { sharesAt } from "./waveform.ts";

export interface Pace {
  /** The most that a step may move the potential, in RT/nF. */
  sweep: number;
  /** After a jump each step is longer than the last by this share. */
  growth: number;
  /** Seconds. A jump is resolved down to this time, even if no sample comes so soon. */
  shortest: number;
  /** Seconds. A scheme that rings climbs from this step after a jump, and so damps each mode on the way. */
  quickest?: number;
}

/** How a segment joins the one before it. */
export type Join = "jump" | "bend" | "smooth";

/** A step must end here, after so many seconds of its segment. */
export interface Stop {
  elapsed: number;
  snapshot: boolean;
}

/** Growth starts as if this share of the time to the first sample had already passed. */
const headStart = 1e-3;
/** Multistep formulas stay stable while steps grow no faster. */
const largestRatio = 1.4;
const cutAtBend = 1 / 32;

function joinOf(segment: Segment, previous: Segment): Join {
  if (segment.from !== previous.to) return "jump";
  const [before, after] = [slopeOf(previous, previous.duration), slopeOf(segment, 0)];
  return Math.abs(after - before) >
    0.1 * Math.max(...[before, after, slopeOf(previous), slopeOf(segment)].map(Math.abs))
    ? "bend"
    : "smooth";
}

/** How far the surface is from equilibrium at the start, as a share of the largest concentration. */
function firstImbalance({ mechanism, waveform }: Experiment): number {
  const amounts = mechanism.species.map((it) => it.initial);
  const imbalances = mechanism.surface.map((it) => {
    const { forward, backward } = surfaceLaw(it, mechanism.f, waveform.segments[0].from);
    return Math.abs(forward * massAction(it.reactants, amounts) - backward * massAction(it.products, amounts));
  });
  const isAdsorbing = mechanism.species.length > mechanism.diffusing;
  return isAdsorbing ? Infinity : Math.max(0, ...imbalances) / largestConcentration(mechanism);
}

/** A run starts with a jump, unless it is a sweep whose first imbalance is below `gentle`. */
export function joinsOf(experiment: Experiment, gentle: number): Join[] {
  const { segments } = experiment.waveform;
  const first = slopeOf(segments[0]) !== 0 && firstImbalance(experiment) < gentle ? "bend" : "jump";
  return segments.map((it, i) => (i === 0 ? first : joinOf(it, segments[i - 1])));
}

/** For each segment, its snapshots and its end. */
export function stopsOf(experiment: Experiment): Stop[][] {
  const { segments } = experiment.waveform;
  return sharesAt(snapshotTimes(experiment), segments).map((shares, i) => {
    const stops = shares.map((share) => ({ elapsed: share * segments[i].duration, snapshot: true }));
    return shares.at(-1) === 1 ? stops : [...stops, { elapsed: segments[i].duration, snapshot: false }];
  });
}

/** The time in which a segment moves the potential by RT/nF. */
export function waveTime({ mechanism }: Experiment, segment: Segment): number {
  return 1 / (steepness(mechanism) * Math.abs(slopeOf(segment)));
}

/** The shortest time of interest in the whole run. */
export function shortestTime(experiment: Experiment, joins: Join[]): number {
  const timeOf = (segment: Segment, i: number) =>
    Math.min(waveTime(experiment, segment), joins[i] === "jump" ? firstLook(segment) : segment.duration);
  return experiment.waveform.segments.reduce((shortest, it, i) => Math.min(shortest, timeOf(it, i)), Infinity);
}

/** A small tread of a staircase adds only √(nF ΔE / RT) of the peak or less, so it can take this much longer steps. */
function easeOf({ mechanism }: Experiment, pace: Pace, segment: Segment, previous?: Segment): number {
  if (pace.quickest || segment.leg === undefined || previous?.leg === undefined || slopeOf(segment) !== 0) return 1;
  const share = Math.sqrt(steepness(mechanism) * Math.abs(segment.from - previous.to));
  return Math.max(Math.min(2.6 / Math.cbrt(share), 4, 0.3 / pace.growth), 1);
}

/** About how many steps a `Pacer` takes, without taking them. */
export function estimatedSteps(experiment: Experiment, pace: Pace, joins: Join[]): number {
  const { waveform, numerics } = experiment;
  if (numerics.steps) return numerics.steps * waveform.segments.length;
  return waveform.segments.reduce((sum, segment, i) => {
    const ease = easeOf(experiment, pace, segment, waveform.segments[i - 1]);
    const first = headStart * ease ** 3 * Math.min(firstLook(segment), pace.shortest);
    const opening = { jump: Math.log1p(segment.duration / first) / (ease * pace.growth), bend: 12, smooth: 1 }[
      joins[i]
    ];
    return sum + opening + segment.duration / (pace.sweep * waveTime(experiment, segment));
  }, 0);
}

export class Pacer {
  private readonly experiment: Experiment;
  private readonly pace: Pace;
  private longest = Infinity;
  private grown = Infinity;
  private last = Infinity;
  private growth = 0;
  private previous: Segment | undefined;

  constructor(experiment: Experiment, pace: Pace) {
    this.experiment = experiment;
    this.pace = pace;
  }

  enter(segment: Segment, join: Join): void {
    const { experiment, pace } = this;
    const { steps } = experiment.numerics;
    if (steps) {
      this.longest = segment.duration / steps;
      return;
    }
    const wave = waveTime(experiment, segment);
    // A sweep of a few millivolts still needs its share of steps.
    this.longest =
      pace.sweep * (segment.leg === undefined || wave === Infinity ? wave : Math.min(wave, segment.duration / 8));
    const ease = easeOf(experiment, pace, segment, this.previous);
    this.previous = segment;
    if (join === "jump") this.growth = ease * pace.growth;
    this.growth ||= pace.growth;
    if (join === "jump")
      this.grown = headStart * ease ** 3 * this.growth * Math.min(firstLook(segment), pace.shortest, wave);
    if (join === "smooth") return;
    // However gentle, the start of a run is a small jump.
    const climbs = join === "jump" || this.last === Infinity;
    const first = join === "jump" ? this.grown : cutAtBend * Math.min(this.longest, this.grown, segment.duration);
    this.last = Math.min(first, (climbs && pace.quickest) || Infinity);
  }

  /** The longest step that the waveform allows now. */
  get allowed(): number {
    return Math.min(this.longest, this.grown, largestRatio * this.last);
  }

  took(step: number): void {
    if (this.experiment.numerics.steps) return;
    this.grown = Math.min(this.grown + this.growth * step, this.longest);
    this.last = step;
  }
}

/** Where the next of equal steps to `stop` ends, if none is longer than `longest`. */
export function nextEnd(elapsed: number, stop: number, longest: number): number {
  const steps = Math.ceil((stop - elapsed) / longest - 1e-6);
  return steps <= 1 ? stop : elapsed + (stop - elapsed) / steps;
}
