/** Which fields a run keeps on the device, and how its kernels are specialised. */
import type { KernelSource } from "../../../device/device.ts";
import { RecordLayout } from "../../../device/records.ts";
import type { GridPlan } from "../plan.ts";
import { runCells } from "../schemes/alternating.ts";
import { treatmentConstants } from "../schemes/treatments.ts";
import { blockSlots } from "./algebra.ts";
import { shapeRecord } from "./lattice.ts";
import { contactRecord, faceRecord } from "./surfaces.ts";

/** The correction, the search direction and the preconditioned residual, and the residual before and within a cycle. */
const steadyWork = 5;

type Needs = Pick<GridPlan, "physics" | "dimensions" | "periodic" | "scheme" | "clock">;

/** The coarse levels of a multigrid keep only the fields up to the third of `work`. */
export function fieldsOf({ physics, dimensions, periodic, scheme, clock }: Needs, rebased: boolean) {
  const directions = dimensions + periodic.length;
  const { exchange, ownTerms, heating, varying, advection, treated, glowing, split } = physics;
  const when = (needed: boolean, count = 1) => (needed ? count : 0);
  return new RecordLayout({
    links: directions,
    loss: when(exchange),
    work: clock ? scheme.work : steadyWork,
    state: 1,
    base: when(rebased),
    inverseCapacity: when(clock !== undefined || heating),
    source: when(exchange),
    supplied: when(exchange && clock !== undefined),
    ownSource: when(ownTerms),
    ownLoss: when(ownTerms),
    radiance: when(glowing || treated),
    growth: when(split),
    carried: when(advection, directions),
    material: when(heating || varying),
    position: when(heating || varying, dimensions),
    volume: when(heating),
    conductivity: when(varying),
    near: when(varying, directions),
    far: when(varying, directions),
  });
}

export type Fields = ReturnType<typeof fieldsOf>;

export function specialisationOf(plan: GridPlan, fields: Fields, rebased: boolean): Omit<KernelSource, "shader"> {
  const { physics, program, dimensions, periodic, config } = plan;
  return {
    generated: program.generated,
    constants: {
      ...fields.constants("FIELD"),
      ...shapeRecord.constants("SHAPE"),
      ...contactRecord.constants("CONTACT"),
      ...faceRecord.constants("FACE"),
      ...treatmentConstants(config.numerics),
      CONTACT_LENGTH: contactRecord.length,
      FACE_LENGTH: faceRecord.length,
      DIMENSIONS: dimensions,
      DIRECTIONS: dimensions + periodic.length,
      CONSTANT_COUNT: program.constants.length,
      SIGNAL_COUNT: program.signals.length,
      BLOCK_SLOTS: blockSlots,
      RUN_CELLS: runCells,
    },
    conditions: {
      REBASED: rebased,
      EXCHANGE: physics.exchange,
      OWN_TERMS: physics.ownTerms,
      HEATING: physics.heating,
      LINEARISED: physics.linearised,
      GLOWING: physics.glowing,
      VARYING: physics.varying,
      ADVECTION: physics.advection,
      NON_NEGATIVE: config.numerics.nonNegative,
    },
  };
}
