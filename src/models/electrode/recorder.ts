/** Turns a solver's own steps into samples and peaks. */
import { peakOf, Stencil } from "./curve.ts";
import type { Experiment, Values } from "./experiment.ts";
import { snapshotTimes } from "./results.ts";
import { type Segment, slopeOf, valueIn } from "./segment.ts";
import { sampleCount } from "./waveform.ts";

/** One segment at the ends of its steps. Times count from the segment's start. */
export interface Trace {
  times: number[];
  current: number[];
  charge: number[];
  /** Where it is measured, not applied. */
  potential?: number[];
  /** Every species at the surface, time after time. */
  surface?: number[];
}

/** The start of the first sweep may be a jump, whose spike is no peak. */
const ignoredShare = 1 / 500;

/** A leg with both axes turned so that it runs upwards and peaks upwards. */
interface Leg {
  potentials: number[];
  currents: number[];
  continuous: boolean;
}

export class Recorder {
  private readonly experiment: Experiment;
  private readonly samples: Record<"time" | "potential" | "current" | "charge", Float64Array>;
  private readonly surface: Float64Array[];
  private readonly legs: Leg[];
  private next = 0;
  private start = 0;

  constructor(experiment: Experiment) {
    const { waveform, mechanism, solver } = experiment;
    const blank = () => new Float64Array(sampleCount(waveform));
    this.experiment = experiment;
    this.samples = { time: blank(), potential: blank(), current: blank(), charge: blank() };
    this.surface = solver === "line" || solver === "implicit" ? mechanism.species.map(blank) : [];
    this.legs = waveform.directions.map(() => ({ potentials: [], currents: [], continuous: false }));
  }

  /** Segments are added in order. */
  add(segment: Segment, trace: Trace): void {
    const { time, potential, current, charge } = this.samples;
    const stencil = new Stencil(trace.times);
    for (const share of segment.samples) {
      const i = this.next++;
      const elapsed = share * segment.duration;
      stencil.moveTo(elapsed);
      time[i] = this.start + elapsed;
      potential[i] = trace.potential ? stencil.read(trace.potential) : valueIn(segment, elapsed);
      current[i] = stencil.read(trace.current);
      charge[i] = stencil.read(trace.charge);
      if (trace.surface)
        for (const [s, values] of this.surface.entries())
          values[i] = stencil.read(trace.surface, s, this.surface.length);
    }
    this.start += segment.duration;
    if (segment.leg !== undefined) this.extendLeg(segment.leg, segment, trace);
  }

  finish(): Values {
    const { mechanism, output, waveform } = this.experiment;
    const kept = (values: Float64Array) => (waveform.pulses ? values.filter((_, i) => i % 2 === 1) : values);
    const joined = (rows: Float64Array[]) => Float64Array.from(rows.flatMap((it) => [...kept(it)]));
    const curves = waveform.pulses ? this.pulseCurves(waveform.pulses) : this.samples;
    return {
      ...curves,
      time: kept(this.samples.time),
      charge: kept(this.samples.charge),
      ...this.peaks(),
      ...(output.surface && { surface_concentration: joined(this.surface.slice(0, mechanism.diffusing)) }),
      coverage: joined(this.surface.slice(mechanism.diffusing)),
      snapshot_time: Float64Array.from(snapshotTimes(this.experiment)),
    };
  }

  /** A ramp counts with every step, and a tread where it is read. */
  private extendLeg(index: number, segment: Segment, { times, current }: Trace): void {
    const direction = this.experiment.waveform.directions[index];
    const leg = this.legs[index];
    leg.continuous = slopeOf(segment) !== 0;
    if (!leg.continuous) {
      const read = segment.readAt ?? 1;
      leg.potentials.push(direction * segment.from);
      leg.currents.push(direction * new Stencil(times).moveTo(read * segment.duration).read(current));
      return;
    }
    const from = index === 0 ? ignoredShare * segment.duration : 0;
    for (let i = 0; i < times.length; i++) {
      if (times[i] < from) continue;
      leg.potentials.push(direction * valueIn(segment, times[i]));
      leg.currents.push(direction * current[i]);
    }
  }

  private pulseCurves({ potentials, forwardFirst }: NonNullable<Experiment["waveform"]["pulses"]>): Values {
    const [direction] = this.experiment.waveform.directions;
    const [forward, backward] = (forwardFirst ? [0, 1] : [1, 0]).map((place) =>
      this.samples.current.filter((_, i) => i % 2 === place),
    );
    const difference = forward.map((it, i) => it - backward[i]);
    this.legs[0].potentials = potentials.map((it) => direction * it);
    this.legs[0].currents = Array.from(difference, (it) => direction * it);
    return {
      potential: Float64Array.from(potentials),
      forward_current: forward,
      backward_current: backward,
      difference_current: difference,
    };
  }

  private peaks(): Values {
    const { directions } = this.experiment.waveform;
    const peaks = this.legs.map((it) => peakOf(it.potentials, it.currents, it.continuous));
    const signed = (key: "height" | "position" | "rise") =>
      Float64Array.from(peaks, (it, i) => directions[i] * it[key]);
    const positions = signed("position");
    const [first, second] = peaks.map((it, i) => (it.standsOut ? positions[i] : Number.NaN));
    return {
      top: Float64Array.of(peaks.reduce((most, it) => Math.max(most, it.top), 0)),
      peak_current: signed("height"),
      peak_potential: positions,
      half_wave_potential: signed("rise"),
      peak_width: Float64Array.from(peaks, (it) => it.fall - it.rise),
      peak_separation: Float64Array.of(Math.abs(second - first)),
      midpoint_potential: Float64Array.of((first + second) / 2),
    };
  }
}
