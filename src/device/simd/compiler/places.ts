/** Variables and memory: declaring, indexing, reading and writing them. */
import { type Builder, Unsupported } from "./builder.ts";
import type { Memory, Region, Register } from "./ir.ts";
import {
  coerce,
  convert,
  isPlace,
  itemTypes,
  operate,
  type Place,
  scalar,
  scalarCount,
  select,
  type Type,
  typeOf,
  type Value,
  vectorOf,
  zero,
} from "./values.ts";

function holdsArray(type: Type): boolean {
  if (typeof type === "string") return false;
  return type.kind === "array" || (type.kind === "struct" && type.fields.some((it) => holdsArray(it.type)));
}

/** A new variable, visible in `scope`. Arrays go to scratch memory, so that they can be indexed at run time. */
export function declare(builder: Builder, type: Type, initial: Value | undefined, scope: Region): Place {
  if (holdsArray(type)) {
    const memory = builder.scratch(scalarCount(type), scope);
    const place: Place = { kind: "memory", type, memory, index: builder.constant("u32", 0) };
    if (initial) write(builder, place, initial);
    else clear(builder, place);
    return place;
  }
  const value = coerce(builder, initial ?? zero(builder, type), type);
  if (value.kind === "composite") {
    const items = value.items.map((it) => declare(builder, typeOf(it), it, scope));
    return { kind: "variables", type: value.type, items };
  }
  const register = builder.register(scalar(value).type, scope);
  builder.append({ kind: "compute", operation: "copy", out: register, args: [scalar(value)] });
  return { kind: "variable", register };
}

/** WGSL starts every variable at zero, and zero has the same bits in every type. */
function clear(builder: Builder, { type, memory }: Extract<Place, { kind: "memory" }>): void {
  const loop = builder.child(true);
  const counter = declare(builder, "u32", undefined, loop);
  builder.within(loop, () => {
    const index = scalar(read(builder, counter));
    write(builder, { kind: "memory", type: "real", memory, index }, builder.constant("real", 0));
    const next = operate(builder, "add", index, builder.constant("u32", 1));
    write(builder, counter, next);
    builder.branch(operate(builder, "eq", next, builder.constant("u32", scalarCount(type))), () => builder.exit(loop));
  });
  builder.enter(loop);
}

export function read(builder: Builder, operand: Value | Place): Value {
  if (!isPlace(operand)) return operand;
  if (operand.kind === "variable") return builder.compute("copy", [operand.register]);
  const { type } = operand;
  if (typeof type !== "string") {
    return { kind: "composite", type, items: itemTypes(type).map((_, i) => read(builder, item(builder, operand, i))) };
  }
  const { memory, index } = operand as Extract<Place, { kind: "memory" }>;
  const out = builder.register(type);
  builder.append({ kind: "load", memory, out, args: [index] });
  return out;
}

export function write(builder: Builder, target: Value | Place, given: Value): void {
  if (!isPlace(target)) throw new Unsupported("Only variables and array elements can be assigned to.");
  const value = coerce(builder, given, typeOf(target));
  const { region } = builder;
  if (value.kind === "composite") {
    for (const [i, part] of value.items.entries()) write(builder, item(builder, target, i), part);
  } else if (target.kind === "variable") {
    builder.append({ kind: "assign", out: target.register, args: [scalar(value)], region });
  } else if (target.kind === "memory") {
    if (target.memory.kind === "storage" && !target.memory.writable) throw new Unsupported("This buffer is read-only.");
    builder.append({ kind: "store", memory: target.memory, args: [target.index, scalar(value)], region });
  }
}

/** The i-th field, component or element. */
function item(builder: Builder, operand: Value | Place, i: number): Value | Place {
  const type = typeOf(operand);
  if (operand.kind === "memory" && typeof type !== "string") {
    if (type.kind !== "struct") return element(builder, operand, builder.constant("u32", i));
    const offset = scalarCount({ ...type, fields: type.fields.slice(0, i) });
    // Only private memory holds structs. A field's offset moves its start, so that it costs no arithmetic.
    const memory = operand.memory as Extract<Memory, { kind: "scratch" }>;
    return {
      ...operand,
      type: type.fields[i].type,
      memory: { ...memory, first: memory.first + offset, length: memory.length - offset },
    };
  }
  const found = "items" in operand ? operand.items[i] : undefined;
  if (!found) throw new Unsupported(`There is no element ${i} here.`);
  return found;
}

export function element(builder: Builder, operand: Value | Place, given: Register): Value | Place {
  if (operand.kind === "pointer") return element(builder, operand.place, given);
  const type = typeOf(operand);
  if (typeof type === "string" || type.kind === "struct")
    throw new Unsupported("Only arrays and vectors have elements.");
  if (given.type === "real" || given.type === "bool") throw new Unsupported("An index must be an integer.");
  const index = convert(builder, given, "u32");
  if (operand.kind === "memory") {
    const offset = operate(builder, "mul", index, builder.constant("u32", scalarCount(type.element)));
    return { ...operand, type: type.element, index: operate(builder, "add", offset, operand.index) };
  }
  if (index.constant !== undefined) return item(builder, operand, index.constant);
  // A vector or a constant table lives in registers, so it is indexed by comparing.
  return itemTypes(type)
    .map((_, i) => scalar(read(builder, item(builder, operand, i))))
    .reduce((chosen, it, i) => select(builder, chosen, it, operate(builder, "eq", index, builder.constant("u32", i))));
}

export function member(builder: Builder, operand: Value | Place, name: string): Value | Place {
  if (operand.kind === "pointer") return member(builder, operand.place, name);
  const type = typeOf(operand);
  if (typeof type !== "string" && type.kind === "vector" && /^[xyzw]+$/.test(name)) {
    const picked = [...name].map((letter) => item(builder, operand, "xyzw".indexOf(letter)));
    return picked.length === 1 ? picked[0] : vectorOf(picked.map((it) => scalar(read(builder, it))));
  }
  const field =
    typeof type !== "string" && type.kind === "struct" ? type.fields.findIndex((it) => it.name === name) : -1;
  if (field < 0) throw new Unsupported(`There is no member ${name} here.`);
  return item(builder, operand, field);
}
