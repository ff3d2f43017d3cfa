/** Drives the exosphere kernel. A member's molecules fill the device, so members take turns. */

import type { BatchOutput } from "../../contract/model.ts";
import { outputOf, valuesOf as ownValues } from "../../contract/output.ts";
import type { Device, KernelSource } from "../../device/device.ts";
import { RecordLayout } from "../../device/records.ts";
import { waterConstants } from "../../planet/water.ts";
import type { Job } from "../../run/job.ts";
import type { ExospherePlan } from "./plan.ts";
import { countsLength, evidenceOf, fate, mapSize, valuesOf } from "./results.ts";
import { surfaceTemperatures, tableSize } from "./temperatures.ts";

const lane = new RecordLayout({ sine: 1, cosine: 1, turns: 1, clock: 1, sunlight: 1, hops: 1, time: 1, arc: 1 });
const counter = new RecordLayout({ finished: 1, event: 1, interval: 1 });
const flownFields = [lane.offsets.hops, lane.offsets.time, lane.offsets.arc];
/** Neither this nor the lanes depend on the number of threads, so the sums of each dispatch do not. */
const eventsPerDispatch = 512;
/** A lane follows several molecules in turn, so that it is not left idle by one that ends early. */
const moleculesPerLane = { cpu: 256, gpu: 8 };
const maxLanes = 16_384;

function lanesOf({ world }: ExospherePlan, { kind, software }: Device): number {
  return Math.min(maxLanes, 64 * Math.ceil(world.molecules / moleculesPerLane[software ? "cpu" : kind] / 64));
}

function kernelOf({ config }: ExospherePlan): KernelSource {
  return {
    shader: "exosphere/migrate",
    conditions: { MAXWELL: config.launch === "maxwell", CONDENSES: config.species.residence > 0 },
    constants: {
      LATITUDES: tableSize.latitudes,
      HOUR_ANGLES: tableSize.hourAngles,
      MAP_ROWS: mapSize.rows,
      MAP_COLUMNS: mapSize.columns,
      FATES: fate.length,
      ...waterConstants,
      ...fate.constants("FATE"),
      ...lane.constants("LANE"),
      ...counter.constants("COUNTER"),
    },
  };
}

const sum = (values: Iterable<number>) => {
  let total = 0;
  for (const value of values) total += value;
  return total;
};

export class Migration implements Job {
  /** `lanes` and `counters` belong to the member in hand. */
  readonly memory;
  private readonly plans: ExospherePlan[];
  private readonly device: Device;
  readonly failures = new Map<number, string>();

  constructor(plans: ExospherePlan[], device: Device) {
    const lanes = Math.max(...plans.map((it) => lanesOf(it, device)));
    this.plans = plans;
    this.device = device;
    this.memory = {
      counts: new Uint32Array(plans.length * countsLength(plans[0])),
      flown: new Float64Array(plans.length * flownFields.length),
      lanes: new Float64Array(lanes * lane.length),
      counters: new Uint32Array(lanes * counter.length),
    };
  }

  async *work(): AsyncGenerator<number, void> {
    const { plans, device } = this;
    for (const [member, { config, refinement, world }] of plans.entries()) {
      if (sum(this.tallies(member).counts) === world.molecules) continue;
      const table = yield* surfaceTemperatures(config, refinement, device, member / plans.length);
      if (typeof table === "string") this.failures.set(member, table);
      else yield* this.migrate(member, table);
    }
  }

  collect(): BatchOutput {
    const output = outputOf(
      this.plans.map((plan, member) => {
        const { counts, flown } = this.tallies(member);
        return this.failures.get(member) ?? valuesOf(plan, counts, flown);
      }),
    );
    const { plans, failures } = this;
    const evidence = plans.map((it, i) => (failures.has(i) ? {} : evidenceOf(it, ownValues(output, i, plans.length))));
    return { ...output, evidence };
  }

  private tallies(member: number): { counts: Uint32Array; flown: Float64Array } {
    const length = countsLength(this.plans[member]);
    return {
      counts: this.memory.counts.subarray(member * length, (member + 1) * length),
      flown: this.memory.flown.subarray(member * flownFields.length, (member + 1) * flownFields.length),
    };
  }

  private async *migrate(member: number, table: number[]): AsyncGenerator<number, void> {
    const { device, memory, plans } = this;
    const { world } = plans[member];
    const lanes = lanesOf(plans[member], device);
    const { counts, flown } = this.tallies(member);
    const kernel = await device.kernel(kernelOf(plans[member]));
    const buffers = {
      temperatures: device.buffer("real", table),
      lanes: device.buffer("real", memory.lanes),
      counters: device.buffer("u32", memory.counters),
      counts: device.buffer("u32", counts),
    };
    try {
      for (let done = 0; done < 1; ) {
        await device.run([
          { kernel, size: [lanes], buffers, uniforms: { ...world, lanes, events: eventsPerDispatch } },
        ]);
        memory.lanes.set(await device.read(buffers.lanes));
        memory.counters.set(await device.read(buffers.counters));
        counts.set(await device.read(buffers.counts));
        for (const [i, field] of flownFields.entries())
          flown[i] += sum(memory.lanes.subarray(field * lanes, (field + 1) * lanes));
        done = sum(counts) / world.molecules;
        if (done === 1) memory.counters.fill(0);
        yield (member + done) / plans.length;
      }
    } finally {
      device.release(...Object.values(buffers));
    }
  }
}
