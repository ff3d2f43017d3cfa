/** Finds the temperatures, then drives the vapour kernel through them. */

import type { BatchOutput } from "../../contract/model.ts";
import { valuesOf } from "../../contract/output.ts";
import type { Device, DeviceBuffer } from "../../device/device.ts";
import { Fields } from "../../device/records.ts";
import { saturationPressure, vapourGasConstant } from "../../planet/water.ts";
import type { Job } from "../../run/job.ts";
import { evaluate } from "../../scene/expression/expression.ts";
import { survey } from "../../solvers/column/survey.ts";
import { cycleOf } from "../../solvers/ice/cycle.ts";
import type { VapourPlan } from "./plan.ts";
import { fillInputs, fillState, kernelOf, observe, type Records, recordsOf, type Temperatures } from "./records.ts";
import { evidenceOf } from "./results.ts";

const maxForcingValues = 2 ** 20;
/** K. It stands in for the temperatures of a member that has failed. */
const placeholder = 200;

function givenTemperatures({ config: { ground, parameters }, centres }: VapourPlan): Temperatures {
  const scope = { ...parameters, z: 0, t: 0 };
  return (t, cell) => {
    scope.t = t;
    scope.z = centres[cell] ?? 0;
    return ground.temperature ? evaluate(ground.temperature, scope) : placeholder;
  };
}

export class VapourJob implements Job {
  readonly memory;
  readonly failures = new Map<number, string>();
  private readonly plans: VapourPlan[];
  private readonly device: Device;
  private readonly records: Records;
  private readonly temperatures: Temperatures[];
  private readonly values: Record<string, Float64Array>;

  constructor(plans: VapourPlan[], device: Device) {
    this.plans = plans;
    this.device = device;
    this.records = recordsOf(plans[0].centres.length);
    this.temperatures = plans.map(givenTemperatures);
    const state = new Float64Array(this.records.state.length * plans.length);
    const samples = plans.length * (plans[0].config.output.intervals + 1);
    const variables = Object.entries(observe(this.fieldsOf(state, 0), this.records, plans[0], () => placeholder));
    this.values = Object.fromEntries(variables.map(([name, it]) => [name, new Float64Array(samples * it.length)]));
    this.memory = { steps: new Float64Array(1), state, ...this.values };
  }

  async *work(): AsyncGenerator<number, void> {
    const { plans, device, records, memory } = this;
    yield* this.findTemperatures();
    const inputs = new Float64Array(records.input.length * plans.length);
    for (const [member, plan] of plans.entries()) {
      fillInputs(this.fieldsOf(inputs, member), records, plan);
      if (memory.steps[0] === 0)
        fillState(this.fieldsOf(memory.state, member), records, plan, this.temperatures[member]);
    }
    if (memory.steps[0] === 0) this.record(0);

    const { steps, outputs } = plans[0].clock;
    const longest = Math.min(
      steps,
      4 * outputs[1],
      Math.ceil(maxForcingValues / records.forcing.length / plans.length),
    );
    const buffers = {
      inputs: device.buffer("real", inputs),
      forcing: device.buffer("real", longest * records.forcing.length * plans.length),
      state: device.buffer("real", memory.state),
    };
    try {
      for (let next = outputs.findIndex((it) => it > memory.steps[0]); memory.steps[0] < steps; ) {
        await this.takeSteps(Math.min(longest, outputs[next] - memory.steps[0]), buffers);
        if (memory.steps[0] === outputs[next]) this.record(next++);
        yield memory.steps[0] / steps;
      }
    } finally {
      device.release(...Object.values(buffers));
    }
  }

  collect(): BatchOutput {
    const { offsets } = this.records.state;
    for (const member of this.plans.keys()) {
      const fields = this.fieldsOf(this.memory.state, member);
      if (this.failures.has(member)) continue;
      if (!(Math.abs(fields.get(offsets.gained)) < 1e30))
        this.failures.set(member, "the vapour diverged. Check ground.temperature and water.surfacePressure.");
      else if (fields.get(offsets.unsettled) > 0)
        this.failures.set(member, `${fields.get(offsets.unsettled)} steps did not converge. Shorten numerics.step.`);
    }
    const evidence = this.plans.map((plan, member) =>
      evidenceOf(plan, valuesOf({ values: this.values }, member, this.plans.length)),
    );
    return { values: this.values, failures: this.failures, evidence };
  }

  private fieldsOf(data: Float64Array, member: number): Fields {
    return new Fields(data, this.plans.length, member);
  }

  private async *findTemperatures(): AsyncGenerator<number, void> {
    const coupled = this.plans.flatMap(({ column }, member) => (column ? [{ column, member }] : []));
    const columns = coupled.map((it) => it.column);
    for (const [i, finding] of (yield* survey(columns, this.device, [0, 0])).entries()) {
      if (typeof finding === "string") this.failures.set(coupled[i].member, finding);
      else this.temperatures[coupled[i].member] = cycleOf(columns[i], finding.temperature);
    }
  }

  /** The surface takes up no more than saturated air, since any more would lie on it as frost. */
  private forcingFor(count: number): Float64Array {
    const { cells, forcing } = this.records;
    const values = new Float64Array(count * forcing.length * this.plans.length);
    for (const [member, { config, clock, surfacePressure }] of this.plans.entries()) {
      const [fields, temperature] = [this.fieldsOf(values, member), this.temperatures[member]];
      const scope = { ...config.parameters, t: 0 };
      for (let i = 0, at = 0; i < count; i++, at += forcing.length) {
        const [from, to] = [clock.timeAfter(this.memory.steps[0] + i), clock.timeAfter(this.memory.steps[0] + i + 1)];
        fields.set(at + forcing.offsets.step, to - from);
        // Just short of the end, where an input may jump.
        scope.t = to - Math.min(1e-12 * config.time.duration, (to - from) / 2);
        const T = temperature(scope.t, cells);
        const pressure = Math.min(evaluate(surfacePressure, scope), saturationPressure(T));
        fields.set(at + forcing.offsets.air, pressure / (vapourGasConstant * T));
        for (let j = 0; j < cells; j++) fields.set(at + forcing.offsets.temperature + j, temperature(scope.t, j));
      }
    }
    return values;
  }

  private async takeSteps(count: number, buffers: Record<"inputs" | "forcing" | "state", DeviceBuffer<"real">>) {
    const { device, plans, records, memory } = this;
    const kernel = await device.kernel(kernelOf(plans[0], records));
    const length = Math.max(1, Math.floor(device.limits.iterations / (3 * records.cells * (records.passes + 1))));
    const dispatches = Array.from({ length: Math.ceil(count / length) }, (_, i) => {
      const uniforms = { members: plans.length, first_step: i * length, end_step: Math.min(count, (i + 1) * length) };
      return { kernel, size: [plans.length] as const, buffers, uniforms };
    });
    device.write(buffers.forcing, this.forcingFor(count));
    await device.run(dispatches);
    memory.state.set(await device.read(buffers.state));
    memory.steps[0] += count;
  }

  private record(sample: number): void {
    for (const [member, plan] of this.plans.entries()) {
      const { time, output } = plan.config;
      const t = (sample / output.intervals - (sample && 1e-12)) * time.duration;
      const temperature = (cell: number) => this.temperatures[member](t, cell);
      const seen = observe(this.fieldsOf(this.memory.state, member), this.records, plan, temperature);
      for (const [name, it] of Object.entries(seen))
        this.values[name].set(it, (member * (output.intervals + 1) + sample) * it.length);
    }
  }
}
