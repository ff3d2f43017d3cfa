/**
 * The text of a whole program, in either language: straight runs of code, and the masks that carry divergent control flow.
 *
 * No code runs without an active lane. A divergent region remembers the lanes to resume with; lanes that exit past
 * it are taken out of that set.
 */
import { splitInvariants } from "./analysis.ts";
import {
  type Assign,
  type Branch,
  type Compute,
  countUses,
  divergentBetween,
  type Exit,
  type Instruction,
  isContiguous,
  type Load,
  type Program,
  type Region,
  type Register,
  type Store,
  walk,
} from "./ir.ts";
import type { LaneSet, Target } from "./target.ts";

type Straight = Compute | Assign | Load | Store;

/** Instructions that each part can run to the end without regard to the others. */
function isStraight(instruction: Instruction): instruction is Straight {
  if (instruction.kind !== "store") return ["compute", "assign", "load"].includes(instruction.kind);
  const everyLaneWrites = divergentBetween(instruction.region, undefined).length === 0;
  return (
    isContiguous(instruction) && (instruction.memory.kind === "scratch" || instruction.memory.owned || everyLaneWrites)
  );
}

function isPerPart(instruction: Straight): boolean {
  return instruction.kind === "store" || instruction.out.spread === "varying";
}

/** How many of a loop's first instructions only decide whether to leave it. */
function openingTestOf({ body }: Region): number {
  const position = body.findIndex((it) => it.kind !== "compute" && it.kind !== "load");
  const test = body[position];
  const leaves = test?.kind === "branch" && test.taken.body.length === 1 && test.taken.body[0].kind === "exit";
  return leaves && test.otherwise.body.length === 0 ? position + 1 : 0;
}

class Emitter<Mask extends LaneSet> {
  private readonly target: Target<Mask>;
  private readonly active: Mask;
  /** Lanes that have not returned from the entry point. What the others hold no longer matters. */
  private readonly alive: Mask;
  /** Inside this loop, all living lanes are known to have entered it. */
  private unanimous: Region | undefined;
  private readonly uses: Map<Register, number>;

  constructor(program: Program, target: Target<Mask>) {
    this.target = target;
    this.active = target.mask("active");
    this.alive = target.mask("alive");
    this.uses = countUses(program.root);
  }

  invocations(program: Program): [string, string] {
    const [invariants, rest] = splitInvariants(program);
    const once = invariants.map((it) => this.single(it, 0)).join("\n");
    return [once, `${this.active.fill()}\n${this.alive.fill()}\n${this.labelled(program.root, rest)}`];
  }

  private labelled(region: Region, instructions = region.body): string {
    if (!region.repeats) return this.target.block(region, this.sequence(instructions));
    // V8 keeps invariant work out of a loop only if its test comes last. Otherwise it even moves such work in.
    const opening = openingTestOf(region);
    const test = this.sequence(instructions.slice(0, opening));
    return this.target.block(
      region,
      `${test} ${this.target.repeat(`${this.sequence(instructions.slice(opening))} ${test}`)}`,
    );
  }

  private sequence(instructions: Instruction[]): string {
    const text: string[] = [];
    let run: Straight[] = [];
    for (const instruction of instructions) {
      // A uniform load moves to the front of its run, so it must not share one with an earlier store.
      const rereads =
        instruction.kind === "load" &&
        !isPerPart(instruction) &&
        run.some((it) => it.kind === "store" && it.memory === instruction.memory);
      if (rereads || !isStraight(instruction)) {
        text.push(this.straight(run));
        run = [];
      }
      if (isStraight(instruction)) run.push(instruction);
      else text.push(this.control(instruction));
    }
    return [...text, this.straight(run)].join("\n");
  }

  /** Uniform work first, then the whole run once for each part, so that few values are alive at a time. */
  private straight(run: Straight[]): string {
    const usesHere = new Map<Register, number>();
    for (const register of run.flatMap((it) => it.args)) usesHere.set(register, (usesHere.get(register) ?? 0) + 1);
    const perPart = run.filter(isPerPart);
    for (const [position, it] of perPart.entries()) {
      if ("out" in it && !it.out.scope && usesHere.get(it.out) === this.uses.get(it.out))
        this.target.borrow?.(it.out, position);
    }
    const shared = run.filter((it) => !isPerPart(it)).map((it) => this.single(it, 0));
    return [...shared, ...this.target.parts.flatMap((part) => perPart.map((it) => this.single(it, part)))].join("\n");
  }

  private single(instruction: Straight, part: number): string {
    const { target, active } = this;
    if (instruction.kind === "compute") return target.compute(instruction, part);
    if (instruction.kind === "load") return target.load(instruction, part);
    const blends = this.needsBlend(instruction);
    if (instruction.kind === "store") return target.store(instruction, part, blends ? active : undefined);
    const { out, args } = instruction;
    return blends
      ? target.blend(instruction, part, active)
      : target.compute({ kind: "compute", operation: "copy", out, args }, part);
  }

  /** Whether a write would otherwise change a private value of a lane that is waiting. */
  private needsBlend(instruction: Assign | Store): boolean {
    const target = instruction.kind === "assign" ? instruction.out : instruction.memory;
    if (target.kind === "storage" && !target.owned) return false;
    const passed = divergentBetween(instruction.region, target.kind === "storage" ? undefined : target.scope);
    const waived = this.unanimous ? divergentBetween(this.unanimous, undefined) : [];
    return passed.some((it) => !waived.includes(it));
  }

  /** An innermost loop that blends gets a second copy that does not, for the common case that no lane is waiting. */
  private versioned(region: Region): string {
    let blends = false;
    let innermost = region.repeats && !region.divergent;
    walk(region, (it) => {
      blends ||= (it.kind === "assign" || it.kind === "store") && this.needsBlend(it);
      innermost &&= !(it.kind === "enter" && it.region.repeats);
    });
    const general = this.labelled(region);
    if (!innermost || !blends || divergentBetween(region, undefined).every((it) => !it.parent)) return general;
    this.unanimous = region;
    const plain = this.labelled(region);
    this.unanimous = undefined;
    return this.target.when(this.target.same(this.active, this.alive), plain, general);
  }

  private control(instruction: Exclude<Instruction, Compute | Assign | Load>): string {
    switch (instruction.kind) {
      case "store":
        return this.target.guardedStore(instruction, this.active);
      case "atomic":
        return this.target.atomic(instruction, this.active);
      case "branch":
        return this.branch(instruction);
      case "exit":
        return this.exit(instruction);
      case "enter":
        return this.resuming(instruction.region, this.versioned(instruction.region));
    }
  }

  private branch({ args: [condition], taken, otherwise }: Branch): string {
    const { target, active } = this;
    if (condition.spread === "uniform")
      return target.when(target.holds(condition), this.sequence(taken.body), this.sequence(otherwise.body));
    const chosen = target.mask(`chosen${taken.id}`);
    const side = (region: Region, narrow: string) =>
      region.body.length === 0
        ? ""
        : this.resuming(region, `${narrow} ${target.when(active.bits, this.labelled(region))}`);
    return [chosen.from(condition), side(taken, active.keep(chosen)), side(otherwise, active.remove(chosen))].join(
      "\n",
    );
  }

  private resumeMask(region: Region): Mask {
    return this.target.mask(`resume${region.id}`);
  }

  private resuming(region: Region, body: string): string {
    if (!region.divergent) return body;
    const { target, active } = this;
    const resume = this.resumeMask(region);
    const [, enclosing] = divergentBetween(region, undefined);
    const skipRest = region.leaks ? target.when(active.bits, "", target.leave(enclosing)) : "";
    return [resume.copy(active), body, active.copy(resume), skipRest].join("\n");
  }

  private exit({ region, target }: Exit): string {
    const passed = divergentBetween(region, target);
    const masks = [...passed.map((it) => this.resumeMask(it)), ...(target.parent ? [] : [this.alive])];
    return `${masks.map((it) => it.remove(this.active)).join("\n")} ${this.target.leave(passed[0] ?? target)}`;
  }
}

/** The code to run once for a row, and that for each group of lanes. */
export function emit<Mask extends LaneSet>(program: Program, target: Target<Mask>): [string, string] {
  return new Emitter(program, target).invocations(program);
}
