/** Schemes that sweep the grid in order: alternating direction explicit (ADE) and implicit (ADI). */
import type { Equation } from "../device/equation.ts";
import type { Field } from "../device/lattice.ts";
import { runCells } from "../device/packing.ts";
import { commit, increment, proposing, type Scheme } from "./scheme.ts";

/** Cells of a line that one dispatch takes, well within every device's limit on loops. */
const lineCells = 8192;

const wavefront = { shader: "wavefront" };
const lines = { shader: "lines" };

function sweep({ lattice }: Equation, field: Field, out: Field, tau: number, backward: boolean): Field {
  const [nx, ny, nz] = lattice.topology.shape;
  const fronts = Math.ceil(nx / runCells) + ny + nz - 2;
  lattice.inTurn(backward, [out], ({ buffers }) => {
    for (let i = 0; i < fronts; i++) {
      const job = { front: backward ? fronts - 1 - i : i, backward: Number(backward), field, out, tau };
      lattice.queue.push(wavefront, [ny, nz, lattice.members], buffers, job);
    }
  });
  return out;
}

/** Sweeps one field, and counts `share` of the step in the energy balance. */
function sweepStep(equation: Equation, field: Field, t: number, h: number, backward: boolean, share = 1): void {
  equation.refresh(t + h / 2, field);
  commit(equation, sweep(equation, field, equation.work(1), h, backward), share * h, field);
}

export const saulyev: Scheme = {
  summary: "Saul'yev's sweep, always forward",
  order: 1,
  stability: "stable",
  stride: 1,
  work: 2,
  advance: (equation, t, h) => sweepStep(equation, equation.fields.state, t, h, false),
};

export const alternatingSaulyev: Scheme = {
  ...saulyev,
  summary: "Saul'yev's sweep, forward and backward in turn",
  order: 2,
  stride: 2,
  advance(equation, t, h) {
    sweepStep(equation, equation.fields.state, t, h, false);
    sweepStep(equation, equation.fields.state, t + h, h, true);
  },
};

export const averagedSweeps: Scheme = {
  summary: "Both sweeps from one field, averaged at every step",
  order: 2,
  stability: "stable",
  work: 2,
  ...proposing((equation, t, h) => {
    const { state } = equation.fields;
    equation.refresh(t + h / 2, state);
    const [forward, backward] = [0, 1].map((it) => sweep(equation, state, equation.work(it), h, it === 1));
    equation.algebra.sum(forward, [0.5, forward], [0.5, backward]);
    return { change: forward };
  }),
};

export const barakatClark: Scheme = {
  summary: "Barakat-Clark: a field for each sweep, averaged for output",
  order: 2,
  stability: "stable",
  stride: 1,
  work: 2,
  twinned: true,
  advance(equation, t, h, isFirst) {
    const [{ state }, twin] = [equation.fields, equation.work(0)];
    if (isFirst) equation.algebra.sum(twin, [1, state]);
    sweepStep(equation, state, t, h, false, 0.5);
    sweepStep(equation, twin, t, h, true, 0.5);
  },
  show(equation) {
    equation.algebra.sum(equation.work(1), [0.5, equation.fields.state], [0.5, equation.work(0)]);
    return equation.work(1);
  },
};

function solveLines(equation: Equation, axis: number, out: Field, tau: number): void {
  const { lattice } = equation;
  const { shape } = lattice.topology;
  const [inner, outer] = shape.filter((_, it) => it !== axis);
  const job = { axis, out, weights: equation.work(1), slacks: equation.work(2), tau };
  for (const backward of [0, 1]) {
    lattice.inTurn(backward === 1, [out, job.slacks], ({ buffers }) => {
      for (let start = 0; start < shape[axis]; start += lineCells) {
        const end = Math.min(start + lineCells, shape[axis]);
        lattice.queue.push(lines, [inner, outer, lattice.members], buffers, { ...job, start, end, backward });
      }
    });
    lattice.queue.work += inner * outer * shape[axis] * lattice.members;
  }
}

export const douglas: Scheme = {
  summary: "Douglas's ADI: a tridiagonal solve along each axis",
  order: 2,
  stability: "stable",
  work: 3,
  ...proposing((equation, t, h) => {
    equation.refresh(t + h / 2, equation.fields.state);
    const change = increment(equation, equation.work(0), h, {});
    for (let axis = 0; axis < equation.plan.dimensions; axis++) solveLines(equation, axis, change, h);
    return { change };
  }),
};
