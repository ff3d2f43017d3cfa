/** WebAssembly text for arithmetic, comparisons and conversions. */
import { type Compute, isComparison, type Operation, type Register, type ScalarType } from "../ir.ts";
import { integerConstant, type Lanes, type Slot, shuffleWords } from "./lanes.ts";
import { selectLanes } from "./relaxed.ts";

const signSensitive = new Set<Operation>(["div", "rem", "shr", "min", "max", "lt", "le", "gt", "ge"]);

function integerMnemonic(operation: Operation, type: ScalarType): string {
  return signSensitive.has(operation) ? `${operation}_${type === "i32" ? "s" : "u"}` : operation;
}

/** An operation on i32 scalars. */
export function scalarOperation(operation: Operation, type: ScalarType, [a, b, condition]: string[]): string {
  switch (operation) {
    case "copy":
      return a;
    case "select":
      return `(select ${b} ${a} ${condition})`;
    case "neg":
      return `(i32.sub (i32.const 0) ${a})`;
    case "not":
      return type === "bool" ? `(i32.eqz ${a})` : `(i32.xor ${a} (i32.const -1))`;
    case "abs":
      return scalarOperation("max", "i32", [a, scalarOperation("neg", type, [a])]);
    case "min":
    case "max":
      return `(select ${a} ${b} ${scalarOperation(operation === "min" ? "lt" : "gt", type, [a, b])})`;
    case "div":
    case "rem": {
      // WGSL divides by 1 where the divisor is 0 or the quotient overflows; WebAssembly would trap, even in an idle lane.
      const fits = `(i32.or (i32.xor ${a} (i32.const ${-(2 ** 31)})) (i32.add ${b} (i32.const 1)))`;
      const isSound = type === "i32" ? `(select ${b} (i32.const 0) ${fits})` : b;
      return `(i32.${integerMnemonic(operation, type)} ${a} (select ${b} (i32.const 1) ${isSound}))`;
    }
    default:
      return `(i32.${integerMnemonic(operation, type)} ${a} ${b})`;
  }
}

/** The bit fields of a float. */
function floatLayout(lanes: Lanes): { integers: string; fractionBits: number; bias: number } {
  return lanes.precision === "f32"
    ? { integers: "i32x4", fractionBits: 23, bias: 127 }
    : { integers: "i64x2", fractionBits: 52, bias: 1023 };
}

/** An operation that makes a real from an integer. */
function realFromInteger(lanes: Lanes, operation: Operation, source: Register, slot: Slot): string {
  const { integers, fractionBits, bias } = floatLayout(lanes);
  const all = lanes.vector(source, slot);
  const words = slot.half ? shuffleWords([2, 3, 2, 3], all, all) : all;
  if (operation === "convert") {
    const sign = source.type === "i32" ? "s" : "u";
    return `(${lanes.shape}.convert_${lanes.precision === "f64" ? "low_" : ""}i32x4_${sign} ${words})`;
  }
  const biased = `(i32x4.add ${words} ${integerConstant(bias)})`;
  const wide = lanes.precision === "f64" ? `(i64x2.extend_low_i32x4_u ${biased})` : biased;
  return `(${integers}.shl ${wide} (i32.const ${fractionBits}))`;
}

/** An operation that makes an integer or a bool from reals. In f64 it joins the results of two halves. */
function integerFromReal(lanes: Lanes, { operation, out, args }: Compute, part: number): string {
  const { integers, fractionBits, bias } = floatLayout(lanes);
  const halves = lanes.slots("real", part).map((slot) => {
    const [a, b] = args.map((it) => lanes.vector(it, slot));
    if (isComparison(operation)) return `(${lanes.shape}.${operation} ${a} ${b})`;
    if (operation === "exponent") return `(${integers}.shr_u (${lanes.shape}.abs ${a}) (i32.const ${fractionBits}))`;
    const sign = out.type === "i32" ? "s" : "u";
    return `(i32x4.trunc_sat_${lanes.shape}_${sign}${lanes.precision === "f64" ? "_zero" : ""} ${a})`;
  });
  const words = operation === "convert" ? [0, 1, 4, 5] : [0, 2, 4, 6];
  const joined = halves.length === 1 ? halves[0] : shuffleWords(words, halves[0], halves[1]);
  return operation === "exponent" ? `(i32x4.sub ${joined} ${integerConstant(bias - 1)})` : joined;
}

function realOperation(lanes: Lanes, operation: Operation, operands: string[]): string {
  if (operation === "fraction") {
    const digits = `(v128.andnot ${operands[0]} ${lanes.realConstant(Number.POSITIVE_INFINITY)})`;
    return `(v128.or ${digits} ${lanes.realConstant(0.5)})`;
  }
  if (operation === "madd" || operation === "nmadd")
    return `(${lanes.shape}.relaxed_${operation} ${operands.join(" ")})`;
  // pmin and pmax are single instructions; min and max spend several on NaN.
  const mnemonic = operation === "min" || operation === "max" ? `p${operation}` : operation;
  return `(${lanes.shape}.${mnemonic} ${operands.join(" ")})`;
}

function integerOperation(lanes: Lanes, { operation, args }: Compute, operands: string[]): string {
  const [{ type }, second] = args;
  if (["and", "or", "xor", "not"].includes(operation)) return `(v128.${operation} ${operands.join(" ")})`;
  const shifts = operation === "shl" || operation === "shr";
  if (shifts && second.spread === "uniform") {
    return `(i32x4.${integerMnemonic(operation, type)} ${operands[0]} ${lanes.scalar(second)})`;
  }
  if (!shifts && operation !== "div" && operation !== "rem") {
    return `(i32x4.${integerMnemonic(operation, type)} ${operands.join(" ")})`;
  }
  // There is no vector instruction for these.
  return [0, 1, 2, 3].reduce((vector, lane) => {
    const scalars = operands.map((it) => `(i32x4.extract_lane ${lane} ${it})`);
    return `(i32x4.replace_lane ${lane} ${vector} ${scalarOperation(operation, type, scalars)})`;
  }, operands[0]);
}

function vectorOperation(lanes: Lanes, instruction: Compute, slot: Slot): string {
  const { operation, out, args } = instruction;
  if (out.type === "real" && args[0].type !== "real") return realFromInteger(lanes, operation, args[0], slot);
  if (out.type !== "real" && args[0].type === "real") return integerFromReal(lanes, instruction, slot.part);
  const operands = args.map((it) => lanes.vector(it, slot));
  if (operation === "copy") return operands[0];
  if (operation === "select") {
    return selectLanes(operands[1], operands[0], lanes.widen(operands[2], out.type, slot));
  }
  return out.type === "real"
    ? realOperation(lanes, operation, operands)
    : integerOperation(lanes, instruction, operands);
}

export function emitCompute(lanes: Lanes, instruction: Compute, part: number): string {
  const { operation, out, args } = instruction;
  const slots = lanes.slots(out.type, part);
  if (out.spread === "varying") {
    return slots.map((slot) => lanes.set(out, slot, vectorOperation(lanes, instruction, slot))).join("\n");
  }
  if (out.type === "real") return lanes.set(out, slots[0], vectorOperation(lanes, instruction, slots[0]));
  if (args[0].type !== "real") {
    const operands = args.map((it) => lanes.scalar(it));
    return lanes.set(out, slots[0], scalarOperation(operation, args[0].type, operands));
  }
  const first = `(i32x4.extract_lane 0 ${vectorOperation(lanes, instruction, slots[0])})`;
  return lanes.set(out, slots[0], out.type === "bool" ? `(i32.and ${first} (i32.const 1))` : first);
}
