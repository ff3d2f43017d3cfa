/** A program as WebAssembly text. */
import { emit } from "../emit.ts";
import type { Program } from "../ir.ts";
import type { Target } from "../target.ts";
import { emitCompute } from "./compute.ts";
import type { Lanes } from "./lanes.ts";
import { Mask } from "./mask.ts";
import { emitAtomic, emitGuardedStore, emitLoad, emitVectorStore } from "./memory.ts";

const firstSlot = { part: 0, half: 0 };

function targetOf(lanes: Lanes): Target<Mask> {
  return {
    parts: lanes.parts,
    borrow: (register, position) => lanes.borrowed.set(register, position),
    mask: (name) => new Mask(lanes, name),
    compute: (it, part) => emitCompute(lanes, it, part),
    load: (it, part) => emitLoad(lanes, it, part),
    store: (it, part, only) => emitVectorStore(lanes, it, part, only),
    blend: ({ out, args: [value] }, part, only) =>
      lanes
        .slots(out.type, part)
        .map((slot) =>
          lanes.set(out, slot, only.blend(lanes.vector(value, slot), lanes.vector(out, slot), out.type, slot)),
        )
        .join("\n"),
    guardedStore: (it, active) => emitGuardedStore(lanes, it, active),
    atomic: (it, active) => emitAtomic(lanes, it, active),
    holds: (it) => lanes.scalar(it),
    same: (a, b) => `(i32.eq ${a.bits} ${b.bits})`,
    when: (condition, taken, otherwise = "") => `(if ${condition} (then ${taken}) (else ${otherwise}))`,
    repeat: (body) => `(loop ${body} (br 0))`,
    block: ({ id }, body) => `(block $end${id} ${body})`,
    leave: ({ id }) => `(br $end${id})`,
  };
}

/** A module whose `run` covers invocations x = first … end - 1 of the row (y, z), a group of lanes at a time. */
export function moduleOf(program: Program, lanes: Lanes): string {
  const inputs = program.inputs.map((input, i) => {
    const load = input.type === "real" ? `v128.load${8 * lanes.bytes("real")}_splat` : "i32.load";
    return lanes.set(input, firstSlot, `(${load} offset=${8 * i} (local.get $inputs))`);
  });
  const [x, y, z] = program.invocation.map((it, axis) => lanes.set(it, firstSlot, `(local.get $${"xyz"[axis]})`));
  const [once, body] = emit(program, targetOf(lanes));
  return `(module
    (import "device" "memory" (memory 1 65536 shared))
    (func (export "run") (param $inputs i32) (param $scratch i32) (param $x i32) (param $end i32) (param $y i32) (param $z i32)
      ${lanes.declarations()}
      ${inputs.join("\n")}
      ${y} ${z} ${once}
      (loop
        ${x}
        ${body}
        (br_if 0 (i32.lt_u (local.tee $x (i32.add (local.get $x) (i32.const ${lanes.count}))) (local.get $end))))))`;
}
