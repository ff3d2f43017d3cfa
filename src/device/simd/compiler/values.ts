/** WGSL's types and values, expressed in the scalar registers of the intermediate form. */
import { type Builder, Unsupported } from "./builder.ts";
import type { Memory, Operation, Register, ScalarType } from "./ir.ts";

export type CompositeType =
  | { kind: "vector" | "array"; element: Type; length: number }
  | { kind: "struct"; name: string; fields: { name: string; type: Type }[] };
export type Type = ScalarType | CompositeType;

export interface Composite {
  kind: "composite";
  type: CompositeType;
  items: Value[];
}
export interface Pointer {
  kind: "pointer";
  place: Place;
}
export type Value = Register | Composite | Pointer;

/** Something that can be assigned to. */
export type Place =
  | { kind: "variable"; register: Register }
  | { kind: "variables"; type: CompositeType; items: Place[] }
  | { kind: "memory"; type: Type; memory: Memory; index: Register };

export function isPlace(operand: Value | Place): operand is Place {
  return operand.kind === "variable" || operand.kind === "variables" || operand.kind === "memory";
}

export function typeOf(operand: Value | Place): Type {
  if (operand.kind === "pointer") return typeOf(operand.place);
  return operand.kind === "variable" ? operand.register.type : operand.type;
}

export function itemTypes(type: CompositeType): Type[] {
  return type.kind === "struct" ? type.fields.map((it) => it.type) : new Array<Type>(type.length).fill(type.element);
}

export function scalarCount(type: Type): number {
  if (typeof type === "string") return 1;
  if (type.kind !== "struct") return type.length * scalarCount(type.element);
  return type.fields.reduce((sum, field) => sum + scalarCount(field.type), 0);
}

export function scalar(value: Value | undefined): Register {
  if (value?.kind !== "scalar") throw new Unsupported("A scalar is needed here.");
  return value;
}

export function vectorOf(items: Register[]): Composite {
  return { kind: "composite", type: { kind: "vector", element: scalar(items[0]).type, length: items.length }, items };
}

export function componentsOf(value: Value): Register[] {
  return value.kind === "composite" && value.type.kind === "vector" ? value.items.map(scalar) : [scalar(value)];
}

/** The type that `let` and `var` give to a value: an abstract float is a real, and an abstract int an i32. */
export function concrete(type: Type): Type {
  if (type === "abstract-float") return "real";
  if (type === "abstract-int") return "i32";
  return typeof type === "string" || type.kind === "struct" ? type : { ...type, element: concrete(type.element) };
}

export function zero(builder: Builder, type: Type): Value {
  if (typeof type === "string") return builder.constant(type, 0);
  return { kind: "composite", type, items: itemTypes(type).map((it) => zero(builder, it)) };
}

function converts(from: ScalarType, to: ScalarType): boolean {
  return from === to || (from === "abstract-int" && to !== "bool") || (from === "abstract-float" && to === "real");
}

/** WGSL's implicit conversion, which only abstract constants undergo. */
export function coerce(builder: Builder, value: Value, type: Type): Value {
  if (value.kind === "scalar" && typeof type === "string" && converts(value.type, type)) {
    return value.type === type ? value : builder.constant(type, value.constant ?? 0);
  }
  if (value.kind === "composite" && typeof type !== "string" && value.type.kind === type.kind) {
    const types = itemTypes(type);
    if (types.length === value.items.length) {
      return { kind: "composite", type, items: value.items.map((it, i) => coerce(builder, it, types[i])) };
    }
  }
  const describe = (it: Type) => (typeof it === "string" ? it : it.kind);
  throw new Unsupported(`Found ${describe(typeOf(value))} where ${describe(type)} is needed.`);
}

/** Brings scalars to the one type they all convert to. */
export function unify(builder: Builder, scalars: Register[]): Register[] {
  const type = scalars.reduce((widest, it) => (converts(widest, it.type) ? it.type : widest), scalars[0].type);
  const common = type === "abstract-int" || scalars.every((it) => converts(it.type, type)) ? type : concrete(type);
  return scalars.map((it) => scalar(coerce(builder, it, common)));
}

/** Applies a scalar function across vectors, repeating scalar arguments. */
export function componentwise(values: Value[], apply: (...scalars: Register[]) => Register): Value {
  const components = values.map(componentsOf);
  const length = Math.max(...components.map((it) => it.length));
  if (components.some((it) => it.length !== 1 && it.length !== length)) throw new Unsupported("Vector lengths differ.");
  const results = Array.from({ length }, (_, i) => apply(...components.map((it) => it[i] ?? it[0])));
  return length === 1 ? results[0] : vectorOf(results);
}

/** One operation on operands of a common type. */
export function operate(builder: Builder, operation: Operation, ...operands: Register[]): Register {
  if (operation === "shl" || operation === "shr") {
    const [value, bits] = operands;
    const shifted = bits.constant === undefined ? scalar(coerce(builder, value, concrete(value.type))) : value;
    return builder.compute(operation, [shifted, scalar(coerce(builder, bits, "u32"))]);
  }
  const args = unify(builder, operands);
  if (operation === "rem" && args[0].type === "real") {
    const quotient = builder.compute("trunc", [builder.compute("div", args)]);
    return builder.compute("sub", [args[0], builder.compute("mul", [args[1], quotient])]);
  }
  return builder.compute(operation, args);
}

export function select(builder: Builder, ifFalse: Register, ifTrue: Register, condition: Register): Register {
  const choices = unify(builder, [ifFalse, ifTrue]).map((it) => scalar(coerce(builder, it, concrete(it.type))));
  return builder.compute("select", [...choices, scalar(coerce(builder, condition, "bool"))]);
}

/** An explicit conversion, such as `real(i)`. */
export function convert(builder: Builder, value: Register, type: ScalarType): Register {
  if (value.type === type) return value;
  if (type === "bool") return operate(builder, "ne", value, builder.constant(value.type, 0));
  if (value.type === "bool") return select(builder, builder.constant(type, 0), builder.constant(type, 1), value);
  return builder.compute(type === "real" || value.type === "real" ? "convert" : "copy", [value], type);
}
