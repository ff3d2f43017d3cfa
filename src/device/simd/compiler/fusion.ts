/** Fuses multiplications into the sums that use them, where the engine has the instruction. WGSL allows this. */
import assemble from "watr/compile";
import { admitRelaxedSimd } from "../../../host/webassembly.ts";
import { type Compute, countUses, type Region, type Register, walk } from "./ir.ts";

let fusesFound: boolean | undefined;

/** Tried rather than assumed: drafts of the instruction ordered its operands differently, and it may round twice. */
export function engineFuses(): boolean {
  if (fusesFound !== undefined) return fusesFound;
  admitRelaxedSimd();
  const operands = [0, 1, 2].map((i) => `(f64x2.splat (local.get ${i}))`).join(" ");
  const probe = `(module (func (export "fused") (param f64 f64 f64) (result f64) (f64x2.extract_lane 0 (f64x2.relaxed_madd ${operands}))))`;
  const bytes = assemble(probe) as Uint8Array<ArrayBuffer>;
  const instance = WebAssembly.validate(bytes) ? new WebAssembly.Instance(new WebAssembly.Module(bytes)) : undefined;
  const fused = instance?.exports.fused as ((a: number, b: number, c: number) => number) | undefined;
  fusesFound = fused?.(1 + 2 ** -30, 1 - 2 ** -30, -1) === -(2 ** -60);
  return fusesFound;
}

/** A product that is used twice stays rounded, so that both uses see one value. Run this before the spreads are known. */
export function fuseProducts(root: Region): void {
  const uses = countUses(root);
  const products = new Map<Register, Compute>();
  walk(root, (instruction) => {
    if (instruction.kind !== "compute" || instruction.out.type !== "real") return;
    const { operation, out, args } = instruction;
    if (operation === "mul" && uses.get(out) === 1) products.set(out, instruction);
    if (operation !== "add" && operation !== "sub") return;
    // The right-hand product is the one fused in `offset + weight * x`, which keeps a recurrence to one instruction.
    const side = products.has(args[1]) ? 1 : operation === "add" ? 0 : 1;
    const product = products.get(args[side]);
    if (!product) return;
    instruction.operation = operation === "add" ? "madd" : "nmadd";
    instruction.args = [...product.args, args[1 - side]];
  });
}
