/** A program as C, with GCC's vector extensions. Only numbers and generated names reach the text. */
import type { Precision } from "../../../device.ts";
import { emit } from "../emit.ts";
import type { Program } from "../ir.ts";
import type { Target } from "../target.ts";
import { emitCompute } from "./compute.ts";
import { emitAtomic, emitGuardedStore, emitLoad, emitVectorStore } from "./memory.ts";
import { binding, preludeOf, type VectorBits } from "./prelude.ts";
import { Mask, Registers, vectorType } from "./registers.ts";

function targetOf(registers: Registers): Target<Mask> {
  return {
    parts: registers.parts,
    mask: (name) => new Mask(registers, name),
    compute: (it, part) => emitCompute(registers, it, part),
    load: (it, part) => emitLoad(registers, it, part),
    store: (it, part, only) => emitVectorStore(registers, it, part, only),
    blend({ out, args: [value] }, part, only) {
      const [inside, outside] = [value, out].map((it) => registers.vector(it, part));
      return `${outside} = pick_${vectorType(out.type)}(${only.vector(part)}, ${inside}, ${outside});`;
    },
    guardedStore: (it, active) => emitGuardedStore(registers, it, active),
    atomic: (it, active) => emitAtomic(registers, it, active),
    holds: (it) => registers.scalar(it),
    same: (a, b) => `${a.bits} == ${b.bits}`,
    when: (condition, taken, otherwise = "") => `if (${condition}) {\n${taken}\n} else {\n${otherwise}\n}`,
    repeat: (body) => `for (;;) {\n${body}\n}`,
    // A loop may be written twice, so its label is local.
    block: ({ id }, body) => `{ __label__ end${id};\n${body}\nend${id}:; }`,
    leave: ({ id }) => `goto end${id};`,
  };
}

/** Its `run` does what that of the WebAssembly module does, on `lanes` invocations at a time. */
export function sourceOf(program: Program, precision: Precision, bits: VectorBits, lanes: number): string {
  const registers = new Registers(precision, bits, lanes);
  const inputs = program.inputs.map((it, i) =>
    registers.set(it, 0, `*(${it.type === "real" ? "real" : "u32"} *)(inputs + ${8 * i})`),
  );
  const [x, y, z] = program.invocation.map((it, axis) => registers.set(it, 0, "xyz"[axis]));
  const [once, body] = emit(program, targetOf(registers));
  return `${preludeOf(precision, bits)}
static void run(char *heap, char *inputs, char *restrict scratch, u32 x, u32 end, u32 y, u32 z) {
${registers.declarations()}
${inputs.join("\n")}
${y} ${z} ${once}
for (; x < end; x += ${lanes}) {
${x}
${body}
}
}
${binding}`;
}
