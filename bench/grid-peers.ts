/** One explicit step of a heterogeneous grid in the libraries that a TypeScript user would otherwise choose. */
import { setThreadsCount } from "@tensorflow/tfjs-backend-wasm";
import * as tf from "@tensorflow/tfjs-core";
import { GPU, type IKernelFunctionThis } from "gpu.js";
import { nanosecondsPer } from "./harness.ts";

function randoms(length: number, scale: number): Float32Array {
  return new Float32Array(length).map(() => scale * (0.1 + Math.random()));
}

type Flat = IKernelFunctionThis<{ row: number; plane: number; halo: number }>;

function planeStep(this: Flat, u: number[], gain: number[], gx: number[], gy: number[]): number {
  const i = this.thread.x + this.constants.halo;
  const row = this.constants.row;
  const own = u[i];
  const x = gx[i] * (u[i + 1] - own) + gx[i - 1] * (u[i - 1] - own);
  return own + gain[i] * (x + gy[i] * (u[i + row] - own) + gy[i - row] * (u[i - row] - own));
}

function solidStep(this: Flat, u: number[], gain: number[], gx: number[], gy: number[], gz: number[]): number {
  const i = this.thread.x + this.constants.halo;
  const row = this.constants.row;
  const plane = this.constants.plane;
  const own = u[i];
  const x = gx[i] * (u[i + 1] - own) + gx[i - 1] * (u[i - 1] - own);
  const y = gy[i] * (u[i + row] - own) + gy[i - row] * (u[i - row] - own);
  return own + gain[i] * (x + y + gz[i] * (u[i + plane] - own) + gz[i - plane] * (u[i - plane] - own));
}

/** Flat arrays with a halo and no tests at the edges, which is the fastest form for its CPU mode. */
export function gpuJs(dimensions: number, side: number, calls: number): Promise<number> {
  const [cells, halo] = [side ** dimensions, side ** (dimensions - 1)];
  const settings = { output: [cells], constants: { row: side, plane: side * side, halo } };
  const step = new GPU({ mode: "cpu" }).createKernel(dimensions === 2 ? planeStep : solidStep, settings);
  const [u, ...coefficients] = Array.from({ length: 2 + dimensions }, () => randoms(cells + 2 * halo, 0.3));
  return nanosecondsPer(cells, calls, () => u.set(step(u, ...coefficients) as Float32Array, halo));
}

/** The native backend if it is installed, and otherwise WebAssembly. */
export async function chooseTensorFlowBackend(): Promise<string> {
  const native = "@tensorflow/tfjs-node";
  const isNative = await import(native).then(Boolean, () => false);
  setThreadsCount(1);
  await tf.setBackend(isNative ? "tensorflow" : "wasm");
  return tf.getBackend();
}

export async function tensorFlow(dimensions: number, side: number, calls: number): Promise<number> {
  const [cells, halo] = [side ** dimensions, side ** (dimensions - 1)];
  const strides = [1, side, side * side].slice(0, dimensions);
  const gain = tf.tensor1d(randoms(cells, 0.3));
  const links = strides.map((it) => tf.tensor1d(randoms(cells + it, 0.3)));
  let u = tf.tensor1d(randoms(cells + 2 * halo, 1));
  const netFlow = (stride: number, axis: number) =>
    tf.tidy(() => {
      const rise = tf.sub(tf.slice(u, halo, cells + stride), tf.slice(u, halo - stride, cells + stride));
      const flow = tf.mul(links[axis], rise);
      return tf.sub(tf.slice(flow, stride, cells), tf.slice(flow, 0, cells));
    });
  const each = await nanosecondsPer(cells, calls, () => {
    const next = tf.tidy(() => tf.add(tf.slice(u, halo, cells), tf.mul(gain, tf.addN(strides.map(netFlow)))));
    u.dispose();
    u = tf.tidy(() => tf.concat([tf.zeros([halo]), next, tf.zeros([halo])]) as tf.Tensor1D);
    next.dispose();
  });
  tf.dispose([u, gain, ...links]);
  return each;
}
