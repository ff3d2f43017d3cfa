/** C for arithmetic, comparisons and conversions. Integers are held unsigned, so that they wrap. */
import { type Compute, isComparison, type Operation, type ScalarType } from "../ir.ts";
import { type Registers, vectorType } from "./registers.ts";

const infixes: Partial<Record<Operation, string>> = {
  ...{ add: "+", sub: "-", mul: "*", div: "/", and: "&", or: "|", xor: "^" },
  ...{ eq: "==", ne: "!=", lt: "<", le: "<=", gt: ">", ge: ">=" },
};

/** An operation on scalars of one integer type. */
export function integerScalar(operation: Operation, type: ScalarType, [a, b]: string[]): string {
  const own = type === "i32" ? "i32" : "u32";
  if (operation === "div" || operation === "rem") return `${operation}_${own}(${a}, ${b})`;
  if (operation === "min" || operation === "max")
    return `((${own})${a} ${operation === "min" ? "<" : ">"} (${own})${b} ? ${a} : ${b})`;
  if (isComparison(operation)) return `(${own})${a} ${infixes[operation]} (${own})${b}`;
  if (operation === "shl") return `${a} << (${b} & 31)`;
  if (operation === "shr") return `(${own})${a} >> (${b} & 31)`;
  if (operation === "abs") return `((i32)${a} < 0 ? -${a} : ${a})`;
  if (operation === "not") return `${type === "bool" ? "!" : "~"}${a}`;
  return operation === "neg" ? `-${a}` : `${a} ${infixes[operation]} ${b}`;
}

function integerVector(registers: Registers, { operation, args }: Compute, [a, b]: string[]): string {
  const [{ type }, second] = args;
  const own = type === "i32" ? "vi" : vectorType(type);
  if (operation === "div" || operation === "rem") {
    if ((second.constant ?? 0) > 0) return `(vu)((${own})${a} ${operation === "div" ? "/" : "%"} (${own})${b})`;
    return `each_lane(${operation}_${type}, ${a}, ${b})`;
  }
  if (operation === "min" || operation === "max")
    return `${operation === "min" ? "lesser" : "greater"}(${own}, ${a}, ${b})`;
  if (isComparison(operation)) return `convert((${own})${a} ${infixes[operation]} (${own})${b}, vm)`;
  if (operation === "shl" || operation === "shr") {
    const count = second.spread === "uniform" ? `(i32)(${registers.scalar(second)} & 31)` : `(${own})(${b} & 31)`;
    return `(vu)((${own})${a} ${operation === "shl" ? "<<" : ">>"} ${count})`;
  }
  if (operation === "abs") return `greater(vi, ${a}, -${a})`;
  return operation === "not" ? `~${a}` : integerScalar(operation, type, [a, b]);
}

/** The prelude's function for an operation between reals and integers, or on a real's bits. */
function functionFor({ operation, out, args: [{ type }] }: Compute): string | undefined {
  if (operation === "convert") return out.type === "real" ? `v_from_${type}` : `v_to_${out.type}`;
  return { exponent: "v_exponent", fraction: "v_fraction", "power-of-two": "v_power" }[operation as string];
}

export function emitCompute(registers: Registers, instruction: Compute, part: number): string {
  const { operation, out, args } = instruction;
  const isVector = out.spread === "varying";
  const operands = args.map((it) => (isVector ? registers.vector(it, part) : registers.scalar(it)));
  const [a, b, condition] = operands;
  const set = (value: string) => registers.set(out, part, value);
  if (operation === "copy") return set(a);
  if (operation === "select")
    return set(isVector ? `pick_${vectorType(out.type)}(${condition}, ${b}, ${a})` : `${condition} ? ${b} : ${a}`);
  if (operation === "convert" && !isVector && out.type === "real") return set(`(real)(${args[0].type})${a}`);
  const name = functionFor(instruction);
  if (name) return set(`${name}(${registers.vector(args[0], part)})${isVector ? "" : "[0]"}`);
  if (args[0].type !== "real")
    return set(
      isVector ? integerVector(registers, instruction, operands) : integerScalar(operation, args[0].type, operands),
    );
  if (operation === "neg") return set(`-${a}`);
  return set(
    infixes[operation] ? `${a} ${infixes[operation]} ${b}` : `${isVector ? "v" : "s"}_${operation}(${operands})`,
  );
}
