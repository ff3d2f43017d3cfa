/** C for loads, stores and atomics. Each scalar of a private array takes one row of scratch, with the lanes side by side. */
import {
  type Atomic,
  isContiguous,
  type Load,
  type Memory,
  type Register,
  type ScalarType,
  type Store,
} from "../ir.ts";
import { integerScalar } from "./compute.ts";
import { type Mask, type Registers, vectorType } from "./registers.ts";

const elementType = (type: ScalarType) => (type === "real" ? "real" : type === "bool" ? "word" : "u32");

/** A pointer to the first element, how many may be indexed, and the elements from one to the next. */
function extentOf(registers: Registers, memory: Memory, type: ScalarType) {
  const { count, realBytes } = registers;
  const pointer = `(${elementType(type)} *)`;
  if (memory.kind === "storage")
    return {
      start: `(${pointer}(heap + ${registers.scalar(memory.address)}))`,
      length: registers.scalar(memory.length),
      stride: 1,
    };
  const stride = elementType(type) === "u32" ? (count * realBytes) / 4 : count;
  return { start: `(${pointer}(scratch + ${memory.first * count * realBytes}))`, length: `${memory.length}u`, stride };
}

function contiguous(registers: Registers, memory: Memory, index: Register, type: ScalarType, part: number): string {
  const { start, length, stride } = extentOf(registers, memory, type);
  const first = `${memory.kind === "storage" ? "near" : "(size_t)below"}(${registers.scalar(index)}, ${length})`;
  return `(${vectorType(type)}_at *)(${start} + ${first} * ${stride} + ${part * registers.width})`;
}

function scattered(registers: Registers, memory: Memory, index: Register, type: ScalarType, part: number): string {
  const { length, stride } = extentOf(registers, memory, type);
  const clamped = `all_below(${registers.vector(index, part)}, ${length})`;
  return memory.kind === "storage" ? clamped : `${clamped} * ${stride} + lane + ${part * registers.width}`;
}

export function emitLoad(registers: Registers, load: Load, part: number): string {
  const { memory, out, args } = load;
  const { start, length } = extentOf(registers, memory, out.type);
  if (out.spread === "uniform")
    return registers.set(out, part, `${start}[below(${registers.scalar(args[0])}, ${length})]`);
  if (isContiguous(load)) return registers.set(out, part, `*${contiguous(registers, memory, args[0], out.type, part)}`);
  return registers.set(
    out,
    part,
    `gather_${vectorType(out.type)}(${start}, ${scattered(registers, memory, args[0], out.type, part)})`,
  );
}

export function emitVectorStore(
  registers: Registers,
  { memory, args: [index, value] }: Store,
  part: number,
  only?: Mask,
): string {
  const [at, vector] = [`*${contiguous(registers, memory, index, value.type, part)}`, registers.vector(value, part)];
  return `${at} = ${only ? `pick_${vectorType(value.type)}(${only.vector(part)}, ${vector}, ${at})` : vector};`;
}

/** Runs `body` for each active lane, with its element and its value. `after` may read the values back. */
function eachActiveLane(
  registers: Registers,
  { memory, args: [index, value] }: Store | Atomic,
  active: Mask,
  body: (element: string, own: string) => string,
  after = "",
): string {
  const { parts } = registers;
  const places = parts.map((part) => scattered(registers, memory, index, value.type, part));
  const element = `${extentOf(registers, memory, value.type).start}[((u32 *)places)[l]]`;
  return `{ vu places[] = {${places}}; ${vectorType(value.type)} values[] = {${parts.map((part) => registers.vector(value, part))}};
    each_of(${active.bits}) { ${body(element, `((${elementType(value.type)} *)values)[l]`)} } ${after} }`;
}

export function emitGuardedStore(registers: Registers, store: Store, active: Mask): string {
  const {
    memory,
    args: [index, value],
  } = store;
  const inParts = (emit: (part: number) => string) => registers.parts.map(emit).join("\n");
  const byLane = () => eachActiveLane(registers, store, active, (element, own) => `${element} = ${own};`);
  if (!isContiguous(store)) return byLane();
  const masked = (part: number) =>
    `put_vr(${contiguous(registers, memory, index, "real", part)}, ${active.vector(part)}, ${registers.vector(value, part)});`;
  const some = value.type === "real" ? inParts(masked) : byLane();
  return `if (${active.bits} == ${active.everyLane}) { ${inParts((part) => emitVectorStore(registers, store, part))} } else { ${some} }`;
}

export function emitAtomic(registers: Registers, atomic: Atomic, active: Mask): string {
  const { operation, out } = atomic;
  const update = (element: string, own: string) => `u32 seen = ${element};
    while (!__atomic_compare_exchange_n(&${element}, &seen, ${integerScalar(operation, out.type, ["seen", own])}, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST));
    ${own} = seen;`;
  const results = registers.parts.map((part) => registers.set(out, part, `values[${part}]`));
  return eachActiveLane(registers, atomic, active, update, results.join(" "));
}
