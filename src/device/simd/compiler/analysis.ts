/** Removes dead code, and finds which values and regions are the same for all lanes. */
import {
  type Compute,
  childrenOf,
  divergentBetween,
  type Instruction,
  type Load,
  type Program,
  type Region,
  type Register,
  type Spread,
  walk,
} from "./ir.ts";

function hasEffect(instruction: Instruction): boolean {
  return instruction.kind !== "compute" && instruction.kind !== "assign" && instruction.kind !== "load";
}

export function removeDeadCode(root: Region): void {
  const writers = new Map<Register, Instruction[]>();
  const needed = new Set<Instruction>();
  walk(root, (instruction) => {
    if (hasEffect(instruction)) needed.add(instruction);
    else if ("out" in instruction) writers.set(instruction.out, [...(writers.get(instruction.out) ?? []), instruction]);
  });
  // A set's iterator also visits what is added on the way.
  for (const instruction of needed) {
    for (const register of instruction.args) for (const writer of writers.get(register) ?? []) needed.add(writer);
  }
  const sweep = (region: Region): void => {
    region.body = region.body.filter((it) => needed.has(it));
    region.body.flatMap(childrenOf).forEach(sweep);
  };
  sweep(root);
}

function spreadOfResult(instruction: Extract<Instruction, { out: Register }>): Spread {
  const spreads = instruction.args.map((it) => it.spread ?? "uniform");
  const [first, second] = spreads;
  if (instruction.kind === "atomic") return "varying";
  if (instruction.kind === "load")
    return instruction.memory.kind === "storage" && first === "uniform" ? first : "varying";
  if (instruction.kind === "assign") {
    return divergentBetween(instruction.region, instruction.out.scope).length > 0 ? "varying" : first;
  }
  if (instruction.operation === "copy" || spreads.every((it) => it === "uniform")) return first;
  if ((instruction.operation === "add" || instruction.operation === "sub") && second === "uniform") return first;
  return instruction.operation === "add" && first === "uniform" ? second : "varying";
}

/**
 * Splits off the opening work that is the same along a whole row of invocations: uniform arithmetic, and uniform loads
 * from read-only buffers. It stops at the first branch, since what follows may rely on a guard.
 */
export function splitInvariants({ root, inputs, invocation }: Program): [(Compute | Load)[], Instruction[]] {
  const known = new Set([...inputs, ...invocation.slice(1)]);
  const invariants = new Set<Compute | Load>();
  for (const it of root.body) {
    if (it.kind === "branch" || it.kind === "enter" || it.kind === "exit") break;
    const isPure = it.kind === "compute" || (it.kind === "load" && it.memory.kind === "storage" && !it.memory.writable);
    if (!isPure || it.out.scope || !it.args.every((arg) => arg.constant !== undefined || known.has(arg))) continue;
    known.add(it.out);
    invariants.add(it);
  }
  return [[...invariants], root.body.filter((it) => !invariants.has(it as Compute))];
}

/** Starts from "all is uniform" and widens until nothing changes. */
export function findDivergence(root: Region): void {
  let changed = true;
  const diverge = (region: Region): void => {
    changed ||= !region.divergent;
    region.divergent = true;
  };
  while (changed) {
    changed = false;
    walk(root, (instruction) => {
      if ("out" in instruction) {
        const { out } = instruction;
        const found = spreadOfResult(instruction);
        const joined = out.spread === undefined || out.spread === found ? found : "varying";
        changed ||= joined !== out.spread;
        out.spread = joined;
      } else if (instruction.kind === "branch" && instruction.args[0].spread !== "uniform") {
        childrenOf(instruction).forEach(diverge);
      } else if (instruction.kind === "exit") {
        for (const region of divergentBetween(instruction.region, instruction.target)) {
          region.leaks = true;
          diverge(instruction.target);
        }
      }
    });
  }
}
