/** Every technique as one list of ramps and holds, with the moments at which it is sampled. */
import { SceneProblem, show } from "../../scene/problem.ts";
import { piecesOf } from "./pieces.ts";
import { remembering } from "./remember.ts";
import { type ElectrodeConfig, maxSamples, type Technique, usual } from "./schema.ts";
import { durationOf, type Segment } from "./segment.ts";

export interface Waveform {
  control: "potential" | "current";
  /** The potential before the run. A controlled current may leave it open. */
  restPotential?: number;
  segments: Segment[];
  /** +1 for each leg that rises, −1 for each that falls. */
  directions: number[];
  /** In a pulse technique: the staircase value of each pair of samples, and whether the forward pulse comes first. */
  pulses?: { potentials: number[]; forwardFirst: boolean };
  isSteady?: boolean;
  /** Why something of it may have been missed. */
  doubt?: string;
}

type Of<Type extends Technique["type"]> = Extract<Technique, { type: Type }>;
type Course = Omit<Waveform, "control">;

const atEnd = [1];

const hold = (value: number, duration: number, samples = atEnd): Segment => ({
  duration,
  from: value,
  to: value,
  samples,
});

function checkCount(samples: number, key: string): number {
  if (samples <= maxSamples) return samples;
  throw new SceneProblem(key, `gives ${show(samples)} samples, and the limit is ${show(maxSamples)}. Ask for fewer.`);
}

/** The shares first/count, ..., 1. */
const evenly = remembering((count: number, first: number = 1) =>
  Array.from({ length: count + 1 - first }, (_, i) => (first + i) / count),
);

/** The treads from `from` to the last that does not pass `to`. */
function treads(from: number, to: number, step: number): number[] {
  const count = checkCount(Math.floor(Math.abs(to - from) / step + 1e-6) + 1, "technique.step");
  if (count < 2) throw new SceneProblem("technique.step", "is larger than the range of potentials. Make it smaller.");
  return Array.from({ length: count }, (_, i) => from + Math.sign(to - from) * step * i);
}

function sweep(
  vertices: number[],
  scanRate: number,
  { step, sampledAt = 1 }: { step?: number; sampledAt?: number },
  perLeg: number,
): Course {
  const legs = vertices.slice(1).map((to, leg) => ({ from: vertices[leg], to, leg }));
  const total = step ? legs.reduce((sum, it) => sum + Math.abs(it.to - it.from) / step, 0) : legs.length * perLeg;
  checkCount(total, step ? "technique.step" : "output.samplesPerSegment");

  const within = [sampledAt];
  if (!step && sampledAt < 1)
    throw new SceneProblem("technique.sampledAt", "is for a staircase. Add step, or remove it.");
  const segments = legs.flatMap(({ from, to, leg }): Segment[] => {
    if (!step)
      return [{ duration: Math.abs(to - from) / scanRate, from, to, leg, samples: evenly(perLeg, Math.min(leg, 1)) }];
    return treads(from, to, step)
      .slice(leg ? 1 : 0)
      .map((it) => ({ ...hold(it, step / scanRate, within), leg, readAt: sampledAt }));
  });
  return { segments, directions: legs.map((it) => Math.sign(it.to - it.from)) };
}

function verticesOf({ potentials, cycles }: Of<"cyclic">): number[] {
  const repeated = potentials.findIndex((it, i) => it === potentials[i - 1]);
  if (repeated > 0)
    throw new SceneProblem(
      ["technique", "potentials", repeated],
      "equals the potential before it. Remove one of them.",
    );
  const again = potentials[0] === potentials.at(-1) ? potentials.slice(1) : potentials;
  return [...potentials, ...Array.from({ length: cycles - 1 }, () => again).flat()];
}

function pulses(technique: Of<"square-wave" | "differential-pulse">): Course {
  const direction = Math.sign(technique.to - technique.from);
  const height = direction * technique.amplitude;
  const potentials = treads(technique.from, technique.to, technique.step);
  if (technique.type === "differential-pulse" && technique.pulseWidth >= technique.period)
    throw new SceneProblem("technique.pulseWidth", "must be shorter than the period.");
  const segments = potentials.flatMap((it) =>
    technique.type === "square-wave"
      ? [hold(it + height, 0.5 / technique.frequency), hold(it - height, 0.5 / technique.frequency)]
      : [hold(it, technique.period - technique.pulseWidth), hold(it + height, technique.pulseWidth)],
  );
  return { segments, directions: [direction], pulses: { potentials, forwardFirst: technique.type === "square-wave" } };
}

function holds({ steps }: Of<"step" | "current">, perStep: number): Course {
  checkCount(steps.length * perStep, "output.samplesPerSegment");
  const shares = evenly(perStep);
  return {
    segments: steps.map((it) => hold("current" in it ? it.current : it.potential, it.duration, shares)),
    directions: [],
  };
}

/** Steady states take no time. Each is a segment of its own. */
function steady({ from, to }: Of<"steady">, count: number): Course {
  if (to === undefined) return { segments: [hold(from, 0)], directions: [] };
  const segments = evenly(count, 0).map((it) => ({ ...hold(from + it * (to - from), 0), leg: 0 }));
  return { segments, directions: [Math.sign(to - from)] };
}

function courseOf(config: ElectrodeConfig, refinement: number): Course {
  const { technique, output } = config;
  const count = output.samplesPerSegment ?? usual.samples;
  if ("to" in technique && technique.to === technique.from)
    throw new SceneProblem("technique.to", "equals from. Give the sweep a range.");
  switch (technique.type) {
    case "cyclic":
      return sweep(verticesOf(technique), technique.scanRate, technique, count);
    case "linear":
      return sweep([technique.from, technique.to], technique.scanRate, {}, count);
    case "staircase":
      return sweep([technique.from, technique.to], technique.scanRate, technique, count);
    case "square-wave":
    case "differential-pulse":
      return pulses(technique);
    case "step":
    case "current":
      return holds(technique, count);
    case "waveform":
      return {
        ...piecesOf(technique, config, output.samplesPerSegment ?? 4 * usual.samples, refinement),
        directions: [],
      };
    case "steady":
      return steady(technique, output.samplesPerSegment ?? usual.steadySamples);
  }
}

/** Rising times as shares of the segments that they fall in. A time on a border belongs to the earlier segment. */
export function sharesAt(times: number[], segments: Segment[]): number[][] {
  let [start, next] = [0, 0];
  return segments.map(({ duration }) => {
    const shares: number[] = [];
    for (; times[next] <= (start + duration) * (1 + 1e-12); next++) {
      const share = (times[next] - start) / duration;
      shares.push(share > 1 - 1e-9 ? 1 : share);
    }
    start += duration;
    return shares;
  });
}

function sampledAt(times: number[], segments: Segment[]): Segment[] {
  const unsorted = times.findIndex((it, i) => it <= times[i - 1]);
  if (unsorted > 0)
    throw new SceneProblem(["output", "times", unsorted], "is not after the time before it. Sort them.");
  const shares = sharesAt(times, segments);
  const placed = shares.flat().length;
  if (placed === times.length) return segments.map((it, i) => ({ ...it, samples: shares[i] }));
  throw new SceneProblem(
    ["output", "times", placed],
    `lies after the run ends, at ${show(durationOf(segments))} s. Remove it.`,
  );
}

export function waveformOf(config: ElectrodeConfig, refinement: number): Waveform {
  const { technique, output } = config;
  const course = courseOf(config, refinement);
  const control = technique.type === "current" ? "current" : "potential";
  const restPotential = technique.type === "current" || "from" in technique ? technique.from : course.segments[0].from;
  const before: Segment[] = [];
  if ("quietTime" in technique) {
    const { deposition, quietTime } = technique;
    if (deposition) before.push(hold(deposition.potential, deposition.duration, []));
    if (quietTime > 0) before.push(hold(restPotential ?? 0, quietTime, []));
  }
  const segments = [...before, ...course.segments];
  if (output.times && (course.pulses || technique.type === "steady"))
    throw new SceneProblem("output.times", `does not apply to the ${technique.type} technique. Remove it.`);
  if (output.samplesPerSegment && "step" in technique && technique.step)
    throw new SceneProblem(
      "output.samplesPerSegment",
      "has no meaning where technique.step sets the samples. Remove it.",
    );
  return {
    ...course,
    isSteady: technique.type === "steady",
    control,
    restPotential,
    segments: output.times ? sampledAt(output.times, segments) : segments,
  };
}

export function sampleCount({ segments }: Waveform): number {
  return segments.reduce((sum, it) => sum + it.samples.length, 0);
}
