/** Carries a cell through its waveform by implicit steps: one of one dimension, or a disk or band in rings. */

import { faraday } from "../../../constants.ts";
import { show } from "../../../scene/problem.ts";
import { Stencil } from "../curve.ts";
import { type Experiment, MemberFailure, type Simulation } from "../experiment.ts";
import { mapper } from "../implicit/maps.ts";
import { inRings, outlineOf, ringGridOf } from "../implicit/space.ts";
import { reactingIn, steepness } from "../mechanism.ts";
import { type Join, nextEnd, Pacer, stopsOf } from "../pacing.ts";
import { Recorder, type Trace } from "../recorder.ts";
import { mapPositions } from "../results.ts";
import { widestPotential } from "../schema.ts";
import { durationOf, firstLook, type Segment, slopeOf, valueIn } from "../segment.ts";
import { chargeHeld } from "./balance.ts";
import { type Grid, gridOf } from "./grid.ts";
import { type LineSetup, lineSetup } from "./setup.ts";
import { Stepper } from "./stepper.ts";
import { Watch } from "./watch.ts";

const stepsBetweenYields = 64;
const maxRetries = 60;
/** The watch may cut a step to this share of what the waveform allows. Less would chase rounding noise. */
const deepestCut = 1e-5;
/** Errors fade as a sweep moves on, where in a decay they add up. */
const sweepLeniency = 12;

/** Amperes: a millionth of a current typical of the whole run. */
function negligibleCurrent({ mechanism, cell, waveform }: Experiment): number {
  const duration = durationOf(waveform.segments);
  const moles = [...reactingIn(mechanism), ...mechanism.species.slice(mechanism.diffusing)].map(
    (it) => it.initial * (it.phase === "surface" ? 1 : Math.sqrt(it.diffusivity * duration)),
  );
  return (1e-6 * (faraday * cell.area * Math.max(0, ...moles) + cell.capacitance / mechanism.f)) / duration || 1;
}

class March {
  elapsed = 0;
  trace: Trace = { times: [], current: [], charge: [] };
  private readonly experiment: Experiment;
  private readonly grid: Grid;
  readonly stepper: Stepper;
  private readonly pacer: Pacer;
  private readonly watch: Watch;
  private readonly negligible: number;
  private segment: Segment;
  /** When the segment began, and from when in it the watch has a say. */
  private start = 0;
  private watchedFrom = 0;
  private wanted = Infinity;
  private current = 0;
  private largestCurrent = 0;
  private largestCharge = 0;

  constructor(experiment: Experiment, { order, pace }: LineSetup, grid: Grid) {
    const { mechanism, cell, waveform, restPotential } = experiment;
    this.experiment = experiment;
    this.grid = grid;
    const circuit = { ...cell, control: waveform.control };
    this.stepper = new Stepper(inRings(mechanism, grid.shares.length), circuit, grid, order, restPotential);
    this.pacer = new Pacer(experiment, pace);
    this.watch = new Watch(order, pace.growth);
    this.negligible = negligibleCurrent(experiment);
    this.segment = waveform.segments[0];
  }

  enter(segment: Segment, join: Join): void {
    const { waveform, output, mechanism, numerics } = this.experiment;
    this.watch.shift(this.elapsed);
    this.start += this.elapsed;
    this.elapsed = 0;
    this.segment = segment;
    this.pacer.enter(segment, join);
    if (join !== "smooth") {
      this.stepper.past.restart();
      this.watch.restart();
      this.wanted = Infinity;
    }
    // What follows a jump is alike at every scale, and its early errors fade.
    this.watchedFrom = numerics.steps
      ? Infinity
      : join === "jump" && waveform.control === "potential"
        ? firstLook(segment) / 30
        : 0;
    this.trace = { times: [], current: [], charge: [] };
    if (waveform.control === "current") this.trace.potential = [];
    if (output.surface || mechanism.species.length > mechanism.diffusing) this.trace.surface = [];
    this.note();
  }

  stepTowards(stop: number): void {
    const { stepper, pacer, watch, elapsed } = this;
    const { allowed } = pacer;
    const shortest = Math.max(deepestCut * allowed, 1e-9 * elapsed);
    let longest = Math.min(allowed, Math.max(this.wanted, shortest));
    for (let retries = 0; retries < maxRetries; retries++) {
      const end = nextEnd(elapsed, stop, longest);
      const step = end - elapsed;
      if (step <= 1e-12 * elapsed && end < stop) break;
      longest = step / 4;
      if (!stepper.attempt(step, valueIn(this.segment, end))) continue;
      if (Math.abs(stepper.state[stepper.places.potential]) > 2 * widestPotential) break;
      this.current = stepper.current;
      const [signal, scale] = this.signal();
      this.wanted = end < this.watchedFrom ? Infinity : watch.stepFor(end, signal, scale);
      if (this.wanted < step / 3 && longest > shortest) continue;
      if (end >= this.watchedFrom)
        this.largestCurrent = Math.max(this.largestCurrent, this.sweeps && Math.abs(this.current));
      watch.add(end, signal);
      stepper.accept(step);
      pacer.took(step);
      this.elapsed = end;
      this.note();
      return;
    }
    throw this.failure();
  }

  /** What Faraday's law leaves unexplained, as a share of the most charge that had passed. A given current is exact. */
  imbalance(): number {
    const { mechanism, cell, waveform, restPotential } = this.experiment;
    const { state, places } = this.stepper;
    const given = waveform.segments.reduce((sum, it) => sum + it.from * it.duration, 0);
    const layer = cell.capacitance * (state[places.potential] - restPotential);
    const passed = waveform.control === "current" ? given - layer : state[places.charge];
    const scale = Math.max(this.largestCharge, 1e3 * this.negligible * durationOf(waveform.segments));
    return Math.abs(cell.area * chargeHeld(mechanism, this.grid, state) - passed) / scale;
  }

  /** 1 on a ramp or a staircase, and 0 in a hold. */
  private get sweeps(): number {
    return Number(slopeOf(this.segment) !== 0 || this.segment.leg !== undefined);
  }

  /** What is measured, and the size that its errors are held against. A sweep is judged by its peak. */
  private signal(): [value: number, scale: number] {
    const { stepper, experiment, current } = this;
    if (experiment.waveform.control === "current")
      return [stepper.state[stepper.places.potential], 3 / steepness(experiment.mechanism)];
    return [
      current,
      Math.max(
        Math.abs(current),
        this.sweeps && Math.max(this.largestCurrent, Math.abs(current)) * sweepLeniency,
        this.negligible,
      ),
    ];
  }

  private note(): void {
    const { trace, current } = this;
    const { state, places } = this.stepper;
    const { cell, restPotential, mechanism } = this.experiment;
    const potential = state[places.potential];
    this.largestCharge = Math.max(this.largestCharge, Math.abs(state[places.charge]));
    trace.times.push(this.elapsed);
    trace.current.push(current);
    trace.charge.push(state[places.charge] + cell.capacitance * (potential - restPotential));
    trace.potential?.push(potential + cell.resistance * current);
    for (let s = 0, { diffusing, species } = mechanism; trace.surface && s < species.length; s++) {
      const [first, stride] =
        s < diffusing ? [s, diffusing] : [places.coverages + s - diffusing, species.length - diffusing];
      trace.surface.push(this.grid.shares.reduce((sum, share, ring) => sum + share * state[first + ring * stride], 0));
    }
  }

  private failure(): MemberFailure {
    const time = `${show(this.start + this.elapsed)} s`;
    return new MemberFailure(
      this.experiment.waveform.control === "current"
        ? `The transition time is reached at ${time}: nothing is left to carry ${show(this.segment.from)} A. Shorten the step, lower the current, or add a couple that takes over.`
        : `The equations cannot be solved beyond ${time}. Check the rate constants and their units.`,
    );
  }
}

/** Its profiles are every diffusing species at the distances asked for. Beyond a wall there is no value. */
function lineSpace(experiment: Experiment, { domains, stretch }: LineSetup) {
  const { cell, mechanism } = experiment;
  const grid = gridOf(
    domains,
    mechanism.species.map((it) => it.diffusivity),
    stretch,
  );
  const profiles = (state: Float64Array) =>
    grid.positions.flatMap((nodes, s) => {
      const stencil = new Stencil(nodes);
      const wall = (mechanism.species[s].phase === "film" ? cell.film : cell.wall) || Infinity;
      return Array.from(mapPositions(experiment), (z) =>
        z > wall * (1 + 1e-9)
          ? Number.NaN
          : stencil.moveTo(Math.min(z, nodes[nodes.length - 1])).readBounded(state, s, mechanism.diffusing),
      );
    });
  return { grid, profiles };
}

function ringSpace(experiment: Experiment) {
  const outline = outlineOf(experiment);
  const grid = ringGridOf(experiment, outline, experiment.mechanism);
  return { grid, profiles: mapper(experiment, outline, grid.positions[0]) };
}

export function* simulateLine(experiment: Experiment): Simulation {
  const setup = lineSetup(experiment);
  const { grid, profiles } = (experiment.solver === "line" ? lineSpace : ringSpace)(experiment, setup);
  const march = new March(experiment, setup, grid);
  const recorder = new Recorder(experiment);
  const { segments } = experiment.waveform;
  const snapshots: number[][] = [];
  let steps = 0;
  for (const [i, stops] of stopsOf(experiment).entries()) {
    march.enter(segments[i], setup.joins[i]);
    for (const stop of stops) {
      while (march.elapsed < stop.elapsed) {
        march.stepTowards(stop.elapsed);
        if (++steps % stepsBetweenYields === 0 || grid.across)
          yield (i + march.elapsed / segments[i].duration) / segments.length;
      }
      if (stop.snapshot) snapshots.push(profiles(march.stepper.state));
    }
    recorder.add(segments[i], march.trace);
  }
  return {
    ...recorder.finish(),
    concentration: Float64Array.from(snapshots.flat()),
    imbalance: Float64Array.of(march.imbalance()),
  };
}
