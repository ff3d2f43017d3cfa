/** WGSL's built-in functions, in terms of the intermediate form's few operations. */
import { type Builder, Unsupported } from "./builder.ts";
import type { Arithmetic, Operation, Register } from "./ir.ts";
import { read, write } from "./places.ts";
import type { Scope } from "./scope.ts";
import {
  coerce,
  componentsOf,
  componentwise,
  operate,
  type Place,
  scalar,
  select,
  type Value,
  vectorOf,
} from "./values.ts";

/** Built-ins that are functions of `shaders/math/elementary.wgsl`. */
const elementary: Record<string, string> = {
  exp: "exponential",
  log: "logarithm",
  pow: "power",
  sin: "sine",
  cos: "cosine",
  tan: "tangent",
  asin: "arcsine",
  acos: "arccosine",
  atan: "arctangent",
  atan2: "arctangent2",
  sinh: "hyperbolic_sine",
  cosh: "hyperbolic_cosine",
  tanh: "hyperbolic_tangent",
};
const atomics: Record<string, Arithmetic> = { atomicAdd: "add", atomicMax: "max", atomicMin: "min", atomicOr: "or" };

function scalarBuiltins(builder: Builder): Record<string, (...args: Register[]) => Register> {
  const op = (operation: Operation, ...args: Register[]) => operate(builder, operation, ...args);
  const real = (x: Register) => scalar(coerce(builder, x, "real"));
  const number = (value: number) => builder.constant("abstract-int", value);
  const clamp = (x: Register, low: Register, high: Register) => op("min", op("max", x, low), high);
  const indicator = (condition: Register, like: Register) =>
    select(builder, builder.constant(like.type, 0), builder.constant(like.type, 1), condition);
  return {
    abs: (x) => (x.type === "u32" ? x : op("abs", x)),
    min: (a, b) => op("min", a, b),
    max: (a, b) => op("max", a, b),
    clamp,
    saturate: (x) => clamp(real(x), number(0), number(1)),
    select: (ifFalse, ifTrue, condition) => select(builder, ifFalse, ifTrue, condition),
    sqrt: (x) => op("sqrt", real(x)),
    inverseSqrt: (x) => op("div", number(1), op("sqrt", real(x))),
    floor: (x) => op("floor", real(x)),
    ceil: (x) => op("ceil", real(x)),
    trunc: (x) => op("trunc", real(x)),
    round: (x) => op("nearest", real(x)),
    fract: (x) => op("sub", x, op("floor", real(x))),
    sign: (x) => op("sub", indicator(op("gt", x, number(0)), x), indicator(op("lt", x, number(0)), x)),
    step: (edge, x) => indicator(op("ge", x, edge), real(x)),
    mix: (a, b, share) => op("add", a, op("mul", op("sub", b, a), share)),
    fma: (a, b, c) => op("add", op("mul", a, b), c),
    radians: (x) => op("mul", x, builder.constant("abstract-float", Math.PI / 180)),
    degrees: (x) => op("mul", x, builder.constant("abstract-float", 180 / Math.PI)),
    // Two factors, so that the result can overflow or be subnormal.
    ldexp: (x, given) => {
      const exponent = scalar(coerce(builder, given, "i32"));
      const half = op("shr", exponent, number(1));
      const powers = [half, op("sub", exponent, half)].map((it) => builder.compute("power-of-two", [it], "real"));
      return op("mul", op("mul", x, powers[0]), powers[1]);
    },
  };
}

function vectorBuiltins(builder: Builder): Record<string, (...args: Value[]) => Value> {
  const each = (operation: Operation, ...args: Value[]) =>
    componentwise(args, (...it) => operate(builder, operation, ...it));
  const fold = (operation: Operation, x: Value) => componentsOf(x).reduce((a, b) => operate(builder, operation, a, b));
  const dot = (a: Value, b: Value) => fold("add", each("mul", a, b));
  const length = (x: Value) => each("sqrt", dot(x, x));
  const rotated = (x: Value, by: number) => vectorOf([0, 1, 2].map((i) => componentsOf(x)[(i + by) % 3]));
  return {
    any: (x) => fold("or", x),
    all: (x) => fold("and", x),
    dot,
    length,
    distance: (a, b) => length(each("sub", a, b)),
    normalize: (x) => each("div", x, length(x)),
    cross: (a, b) => each("sub", each("mul", rotated(a, 1), rotated(b, 2)), each("mul", rotated(a, 2), rotated(b, 1))),
    frexp: (x) => {
      const items = [builder.compute("fraction", [scalar(x)]), builder.compute("exponent", [scalar(x)], "i32")];
      const fields = [
        { name: "fract", type: items[0].type },
        { name: "exp", type: items[1].type },
      ];
      return { kind: "composite", type: { kind: "struct", name: "frexp", fields }, items };
    },
  };
}

function storageAt(pointer: Value | undefined): Extract<Place, { kind: "memory" }> {
  if (pointer?.kind === "pointer" && pointer.place.kind === "memory" && pointer.place.memory.kind === "storage") {
    return pointer.place;
  }
  throw new Unsupported("A pointer into a storage buffer is needed here.");
}

function callMemoryBuiltin(builder: Builder, name: string, [pointer, operand]: Value[]): Value | undefined {
  const place = storageAt(pointer);
  const { memory, index, type } = place;
  if (name === "arrayLength" && memory.kind === "storage") return memory.length;
  if (name === "atomicLoad") return read(builder, place);
  if (name === "atomicStore") return void write(builder, place, operand);
  const operation = atomics[name];
  if (!operation) throw new Unsupported(`${name} is not supported on the CPU.`);
  const value = scalar(coerce(builder, operand, type));
  const out = builder.register(value.type);
  builder.append({ kind: "atomic", operation, memory, out, args: [index, value], region: builder.region });
  return out;
}

export function callBuiltin(scope: Scope, name: string, args: Value[]): Value | undefined {
  const { builder } = scope;
  if (name === "workgroupBarrier" || name === "storageBarrier") return undefined;
  if (name === "workgroupUniformLoad" && args[0]?.kind === "pointer") return read(builder, args[0].place);
  if (name === "arrayLength" || name.startsWith("atomic")) return callMemoryBuiltin(builder, name, args);
  if (name in elementary) {
    const library = scope.elementary();
    const callee = library.shader.declarations.get(elementary[name]);
    if (callee?.kind === "fn") return componentwise(args, (...it) => scalar(scope.inline(library, callee, it)));
  }
  const onScalars = scalarBuiltins(builder)[name];
  const onVectors = vectorBuiltins(builder)[name];
  const arity = (onScalars ?? onVectors)?.length;
  if (arity === undefined) throw new Unsupported(`${name} is not supported on the CPU.`);
  if (arity !== args.length) throw new Unsupported(`${name} takes ${arity} arguments.`);
  return onScalars ? componentwise(args, onScalars) : onVectors(...args);
}
