/**
 * The compiler's intermediate form: one invocation's program, with calls inlined and structs and vectors taken
 * apart into scalars. Control flow stays structured, as a tree of regions.
 */

/** Every WGSL float is `real`, at the precision being compiled. Abstract types exist only as constants. */
export type ScalarType = "bool" | "i32" | "u32" | "real" | "abstract-int" | "abstract-float";

/** How a value differs between the invocations that run together: not at all, as base + lane, or freely. */
export type Spread = "uniform" | "consecutive" | "varying";

export interface Register {
  readonly kind: "scalar";
  readonly id: number;
  readonly type: ScalarType;
  /** Booleans are 0 or 1. A constant has no instruction. */
  readonly constant?: number;
  /** For a variable, the region that is its scope. Other registers are written once. */
  readonly scope?: Region;
  spread?: Spread;
}

export type Memory =
  /** `address` and `length` come with the dispatch. In `owned` memory, idle lanes may be written back unchanged. */
  | { kind: "storage"; address: Register; length: Register; writable: boolean; owned: boolean }
  /** An array private to each invocation, stored with the lanes interleaved. `first` and `length` count scalars. */
  | { kind: "scratch"; first: number; length: number; scope: Region };

export interface Region {
  readonly id: number;
  readonly parent: Region | undefined;
  readonly repeats: boolean;
  body: Instruction[];
  /** How many `exit` instructions lead to its end. */
  exits: number;
  /** Only some of the lanes that enter it may be active inside. */
  divergent: boolean;
  /** Lanes may leave it for a region further out, so that none might be left to resume. */
  leaks: boolean;
}

export type Arithmetic = "add" | "sub" | "mul" | "div" | "rem" | "min" | "max" | "and" | "or" | "xor" | "shl" | "shr";
export type Comparison = "eq" | "ne" | "lt" | "le" | "gt" | "ge";
export type Unary = "neg" | "abs" | "not" | "sqrt" | "floor" | "ceil" | "trunc" | "nearest";
/** `exponent` and `fraction` split a float as frexp does; `power-of-two` makes one from an exponent. */
export type FloatParts = "exponent" | "fraction" | "power-of-two";
/** c + a b and c - a b, rounded once. */
export type Fused = "madd" | "nmadd";
/** `select` takes its arguments in WGSL's order: if false, if true, condition. */
export type Operation = Arithmetic | Fused | Comparison | Unary | FloatParts | "copy" | "convert" | "select";

export interface Compute {
  kind: "compute";
  operation: Operation;
  out: Register;
  args: Register[];
}
export interface Assign {
  kind: "assign";
  out: Register;
  args: [value: Register];
  region: Region;
}
export interface Load {
  kind: "load";
  memory: Memory;
  out: Register;
  args: [index: Register];
}
export interface Store {
  kind: "store";
  memory: Memory;
  args: [index: Register, value: Register];
  region: Region;
}
export interface Atomic {
  kind: "atomic";
  operation: Arithmetic;
  memory: Memory;
  out: Register;
  args: [index: Register, value: Register];
  region: Region;
}
export interface Branch {
  kind: "branch";
  args: [condition: Register];
  taken: Region;
  otherwise: Region;
}
export interface Enter {
  kind: "enter";
  args: [];
  region: Region;
}
export interface Exit {
  kind: "exit";
  args: [];
  target: Region;
  region: Region;
}
export type Instruction = Compute | Assign | Load | Store | Atomic | Branch | Enter | Exit;

export interface Program {
  root: Region;
  invocation: [x: Register, y: Register, z: Register];
  /** Read from the dispatch's argument block, 8 bytes each: every buffer's address and length, then the uniforms. */
  inputs: Register[];
  scratchScalars: number;
}

export function childrenOf(instruction: Instruction): Region[] {
  if (instruction.kind === "branch") return [instruction.taken, instruction.otherwise];
  return instruction.kind === "enter" ? [instruction.region] : [];
}

/** Visits every instruction in program order. */
export function walk(region: Region, visit: (instruction: Instruction) => void): void {
  for (const instruction of region.body) {
    visit(instruction);
    for (const child of childrenOf(instruction)) walk(child, visit);
  }
}

export function countUses(root: Region): Map<Register, number> {
  const uses = new Map<Register, number>();
  walk(root, ({ args }) => {
    for (const register of args) uses.set(register, (uses.get(register) ?? 0) + 1);
  });
  return uses;
}

/** The divergent regions from `inner` outwards, stopping short of `outer`. */
export function divergentBetween(inner: Region, outer: Region | undefined): Region[] {
  const found: Region[] = [];
  for (let region: Region | undefined = inner; region && region !== outer; region = region.parent) {
    if (region.divergent) found.push(region);
  }
  return found;
}

export function isComparison(operation: Operation): operation is Comparison {
  return ["eq", "ne", "lt", "le", "gt", "ge"].includes(operation);
}

/** Whether one vector instruction reaches all lanes of an access. */
export function isContiguous({ memory, args: [index] }: Load | Store): boolean {
  return index.spread === (memory.kind === "storage" ? "consecutive" : "uniform");
}
