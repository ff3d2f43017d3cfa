/** The relaxed SIMD instructions that this engine has. Each is tried, since drafts ordered the operands differently. */
import assemble from "watr/compile";
import { admitRelaxedSimd } from "../../../../host/webassembly.ts";

const found = new Map<string, boolean>();

function gives(instruction: string, operands: number[], expected: number): boolean {
  if (!found.has(instruction)) {
    admitRelaxedSimd();
    const [a, b, c] = [0, 1, 2].map((i) => `(f64x2.splat (local.get ${i}))`);
    const last = instruction.endsWith("select") ? `(f64x2.gt ${c} ${b})` : c;
    const probe = `(module (func (export "run") (param f64 f64 f64) (result f64) (f64x2.extract_lane 0 (${instruction} ${a} ${b} ${last}))))`;
    const bytes = assemble(probe) as Uint8Array<ArrayBuffer>;
    const instance = WebAssembly.validate(bytes) ? new WebAssembly.Instance(new WebAssembly.Module(bytes)) : undefined;
    const run = instance?.exports.run as ((...operands: number[]) => number) | undefined;
    found.set(instruction, run?.(...operands) === expected);
  }
  return found.get(instruction) as boolean;
}

/** Whether a multiply-add rounds once. */
export function engineFuses(): boolean {
  return gives("f64x2.relaxed_madd", [1 + 2 ** -30, 1 - 2 ** -30, -1], -(2 ** -60));
}

/** `inside` where the mask's lanes are all ones, `outside` where they are all zeros. On x64, bitselect takes three instructions. */
export function selectLanes(inside: string, outside: string, mask: string): string {
  const relaxed = "i32x4.relaxed_laneselect";
  return `(${gives(relaxed, [1, 2, 3], 1) ? relaxed : "v128.bitselect"} ${inside} ${outside} ${mask})`;
}
