/** A column's result variables, and their values from the kernel's buffers. */
import type { RealArray } from "../../device/device.ts";
import type { BatchOutput, Layout } from "../../run/model.ts";
import { show } from "../../scene/problem.ts";
import { Fields } from "./members.ts";
import type { ColumnPlan } from "./plan.ts";
import { type Records, tally } from "./records.ts";
import { tolerances } from "./resolution.ts";

/** K. Divergence is told by range, since a GPU may assume that NaN and infinity do not occur. */
const hottest = 1e6;

export function layoutOf({ config, setup }: ColumnPlan): Layout {
  const { samplesPerDay, depths, dailyProfiles } = config.output;
  const { samplesDay, times } = setup.span;
  const layout: Layout = { dimensions: {}, variables: {} };
  const add = (name: string, dimensions: string[], description: string): void => {
    layout.variables[name] = { dimensions, description, units: "K", tolerance: tolerances[config.accuracy] };
  };
  if (samplesDay) {
    const values = Float64Array.from({ length: samplesPerDay }, (_, i) => (360 * i) / samplesPerDay);
    layout.dimensions.hour_angle = { values, units: "degrees", description: "hour angle from noon" };
    add("surface_temperature", ["hour_angle"], "surface temperature");
    if (dailyProfiles) add("daily_temperature", ["hour_angle", "depth"], "temperature");
  }
  if (times.length > 0) {
    layout.dimensions.time = { values: times, units: "s", description: "time" };
    add("temperature", ["time", "depth"], "temperature");
    layout.variables.surface_heat_flux = {
      dimensions: ["time"],
      units: "W m-2",
      description: "heat flux into the ground",
    };
  }
  layout.dimensions.depth = { values: Float64Array.from(depths), units: "m", description: "depth" };
  add("temperature_min", ["depth"], "minimum temperature");
  add("temperature_mean", ["depth"], "mean temperature");
  add("temperature_max", ["depth"], "maximum temperature");
  return layout;
}

function propertyFault(state: Fields, { setup }: ColumnPlan, records: Records): string | undefined {
  for (let at = records.state.offsets.fault; at < records.state.offsets.tallies; at += 2) {
    const interval = (state.get(at) - 1) % records.nodes;
    if (!(interval >= 0) || Number.isNaN(state.get(at + 1))) continue;
    const place = `ground.layers.${setup.cells.layer[interval]}`;
    const where = `z = ${show(setup.nodes[interval])} m and T = ${show(state.get(at + 1))} K`;
    return `the conductivity or heat capacity of ${place} is not positive at ${where}. Keep its expression positive, for example with max().`;
  }
  return undefined;
}

function rangeFault(temperatures: number[], { conditions, scope }: ColumnPlan): string | undefined {
  if (!temperatures.every((it) => Math.abs(it) < hottest))
    return "the temperature diverged. Check the expressions and the heat sources, or shorten the step.";
  const radiates = !conditions.FIXED_SURFACE && scope["#emissivity"] !== 0;
  return radiates && Math.min(...temperatures) < -0.01
    ? "the temperature fell below 0 K. Check the heat sinks, or shorten the step."
    : undefined;
}

/** `steps` is the number of nominal steps that the statistics cover. */
export function readOutputs(
  plans: ColumnPlan[],
  records: Records,
  stride: number,
  state: RealArray,
  samples: RealArray,
  steps: number,
): BatchOutput {
  const { depths, daySampleLength, firstTimeSample, sampleLength } = records;
  /** Gathers, for every member, `width` values from each sample between two fields. */
  const gather = (first: number, end: number, length: number, width: number): Float64Array => {
    const values = new Float64Array(plans.length * Math.ceil((end - first) / length) * width);
    let next = 0;
    for (let member = 0; member < plans.length; member++) {
      for (let at = first; at < end; at += length)
        for (let i = 0; i < width; i++) values[next++] = samples[(at + i) * stride + member];
    }
    return values;
  };
  const [least, mean, most] = [0, 1, 2].map(() => new Float64Array(plans.length * depths));
  const failures = new Map<number, string>();
  for (const [member, plan] of plans.entries()) {
    const fields = new Fields(state, stride, member);
    const seen: number[] = [];
    for (let depth = 0, to = member * depths; depth < depths; depth++, to++) {
      const field = (name: keyof typeof tally.offsets) =>
        fields.get(records.state.offsets.tallies + depth * tally.length + tally.offsets[name]);
      least[to] = field("least");
      mean[to] = (field("recent") + field("low") + field("high")) / steps;
      most[to] = field("most");
      seen.push(least[to], mean[to], most[to]);
    }
    const failure = propertyFault(fields, plan, records) ?? rangeFault(seen, plan);
    if (failure) failures.set(member, failure);
  }
  const values = {
    surface_temperature: gather(0, firstTimeSample, daySampleLength, 1),
    daily_temperature: gather(1, firstTimeSample, daySampleLength, daySampleLength - 1),
    surface_heat_flux: gather(firstTimeSample, sampleLength, 1 + depths, 1),
    temperature: gather(firstTimeSample + 1, sampleLength, 1 + depths, depths),
    temperature_min: least,
    temperature_mean: mean,
    temperature_max: most,
  };
  return { values, failures };
}
