/** Fuses multiplications into the sums that use them, where the engine has the instruction. WGSL allows this. */
import { type Compute, countUses, type Region, type Register, walk } from "./ir.ts";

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
