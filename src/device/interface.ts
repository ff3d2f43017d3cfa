/** What a kernel takes, which is the one description of memory that both devices use. */
import type { DeviceBuffer, Dispatch, ElementType, Precision } from "./device.ts";

export interface Field {
  name: string;
  type: ElementType;
}
export interface StorageBinding extends Field {
  binding: number;
  writable: boolean;
}
export interface KernelInterface {
  name: string;
  workgroupSize: [number, number, number];
  storage: StorageBinding[];
  uniforms?: { binding: number; fields: Field[] };
}

/** A dispatch's buffers and uniforms, checked and in the order that the kernel declares them. */
export function argumentsOf(
  kernel: KernelInterface,
  dispatch: Dispatch,
): { buffers: DeviceBuffer[]; uniforms: number[] } {
  const buffers = kernel.storage.map(({ name, type }) => {
    const buffer = dispatch.buffers[name];
    if (buffer?.type !== type) throw new Error(`${kernel.name} needs a buffer of ${type} named ${name}.`);
    return buffer;
  });
  const uniforms = (kernel.uniforms?.fields ?? []).map(({ name }) => {
    const value = dispatch.uniforms?.[name];
    if (value === undefined) throw new Error(`${kernel.name} needs the uniform ${name}.`);
    return value;
  });
  return { buffers, uniforms };
}

/** Stores a uniform in the layout that both devices read: little-endian, at the device's precision. */
export function storeUniform(view: DataView, at: number, type: ElementType, value: number, precision: Precision): void {
  if (type !== "real") view.setInt32(at, value, true);
  else if (precision === "f32") view.setFloat32(at, value, true);
  else view.setFloat64(at, value, true);
}
