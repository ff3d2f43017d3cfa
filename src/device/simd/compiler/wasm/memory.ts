/**
 * WebAssembly text for loads, stores and atomics.
 *
 * A thread's scratch memory starts with two staging rows, through which vectors reach code that goes lane by lane.
 * Each scalar of a private array then takes one row, with the lanes side by side.
 */

import {
  type Atomic,
  isContiguous,
  type Load,
  type Memory,
  type Register,
  type ScalarType,
  type Store,
} from "../ir.ts";
import { scalarOperation } from "./compute.ts";
import { integerConstant, type Lanes, type Slot } from "./lanes.ts";
import type { Mask } from "./mask.ts";

const stagingRows = 2;
const scratch = "(local.get $scratch)";

function rowBytes(lanes: Lanes): number {
  return lanes.count * lanes.bytes("real");
}

export function scratchBytes(lanes: Lanes, scalars: number): number {
  return (stagingRows + scalars) * rowBytes(lanes);
}

/** The offset and address operands for one slot of a contiguous access. */
function contiguous(lanes: Lanes, memory: Memory, index: Register, type: ScalarType, slot: Slot): string {
  const [base, stride, start] =
    memory.kind === "storage"
      ? [lanes.scalar(memory.address), lanes.bytes(type), 0]
      : [scratch, rowBytes(lanes), scratchBytes(lanes, memory.first)];
  const address = `(i32.add ${base} (i32.mul ${lanes.scalar(index)} (i32.const ${stride})))`;
  return `offset=${start + lanes.offset(type, slot)} ${address}`;
}

/** Each lane's address. Indices are clamped, since idle lanes hold anything. */
function addresses(lanes: Lanes, memory: Memory, index: Register, type: ScalarType, part: number): string {
  const last =
    memory.kind === "storage"
      ? `(i32x4.splat (i32.sub ${lanes.scalar(memory.length)} (i32.gt_u ${lanes.scalar(memory.length)} (i32.const 0))))`
      : integerConstant(memory.length - 1);
  const clamped = `(i32x4.min_u ${lanes.vector(index, { part, half: 0 })} ${last})`;
  const scaled = (bytes: number) => `(i32x4.shl ${clamped} (i32.const ${Math.log2(bytes)}))`;
  if (memory.kind === "storage")
    return `(i32x4.add (i32x4.splat ${lanes.scalar(memory.address)}) ${scaled(lanes.bytes(type))})`;
  const start = `(i32x4.splat (i32.add ${scratch} (i32.const ${scratchBytes(lanes, memory.first)})))`;
  return `(i32x4.add (i32x4.add ${start} ${lanes.laneNumbers(part, lanes.bytes(type))}) ${scaled(rowBytes(lanes))})`;
}

export function emitLoad(lanes: Lanes, load: Load, part: number): string {
  const { memory, out, args } = load;
  const slots = lanes.slots(out.type, part);
  const bits = 8 * lanes.bytes(out.type);
  const at = (slot: Slot) => contiguous(lanes, memory, args[0], out.type, slot);
  if (out.spread === "uniform") {
    return lanes.set(out, slots[0], `(${out.type === "real" ? `v128.load${bits}_splat` : "i32.load"} ${at(slots[0])})`);
  }
  if (isContiguous(load)) return slots.map((slot) => lanes.set(out, slot, `(v128.load ${at(slot)})`)).join("\n");

  const gathered = lanes.local("gathered", "v128");
  const width = 128 / bits;
  const loads = slots.map((slot) => {
    const address = (lane: number) => `(i32x4.extract_lane ${width * slot.half + lane} (local.get ${gathered}))`;
    let vector = `(v128.load${bits}_zero ${address(0)})`;
    for (let lane = 1; lane < width; lane++) vector = `(v128.load${bits}_lane ${lane} ${address(lane)} ${vector})`;
    return lanes.set(out, slot, vector);
  });
  return [`(local.set ${gathered} ${addresses(lanes, memory, args[0], out.type, part)})`, ...loads].join("\n");
}

/** A contiguous store. Private rows belong to this thread alone, so idle lanes can be written back unchanged. */
export function emitVectorStore(
  lanes: Lanes,
  { memory, args: [index, value] }: Store,
  part: number,
  only?: Mask,
): string {
  const stores = lanes.slots(value.type, part).map((slot) => {
    const at = contiguous(lanes, memory, index, value.type, slot);
    const vector = lanes.vector(value, slot);
    return `(v128.store ${at} ${only?.blend(vector, `(v128.load ${at})`, value.type, slot) ?? vector})`;
  });
  return stores.join("\n");
}

/** Stages addresses and values, then runs `body` for each active lane with its address and its staged value's address. */
function eachActiveLane(
  lanes: Lanes,
  { memory, args: [index, value] }: Store | Atomic,
  active: Mask,
  body: (address: string, staged: string) => string,
): string {
  const staging = lanes.parts.flatMap((part) => [
    `(v128.store offset=${16 * part} ${scratch} ${addresses(lanes, memory, index, value.type, part)})`,
    ...lanes
      .slots(value.type, part)
      .map(
        (slot) =>
          `(v128.store offset=${rowBytes(lanes) + lanes.offset(value.type, slot)} ${scratch} ${lanes.vector(value, slot)})`,
      ),
  ]);
  const left = lanes.local("left", "i32");
  const laneAt = (bytes: number) => `(i32.add ${scratch} (i32.mul (i32.ctz (local.get ${left})) (i32.const ${bytes})))`;
  return `${staging.join("\n")}
    (local.set ${left} ${active.bits})
    (loop
      ${body(`(i32.load ${laneAt(4)})`, `offset=${rowBytes(lanes)} ${laneAt(lanes.bytes(value.type))}`)}
      (br_if 0 (local.tee ${left} (i32.and (local.get ${left}) (i32.sub (local.get ${left}) (i32.const 1))))))`;
}

export function emitGuardedStore(lanes: Lanes, store: Store, active: Mask): string {
  const word = `i${8 * lanes.bytes(store.args[1].type)}`;
  const byLane = eachActiveLane(
    lanes,
    store,
    active,
    (address, staged) => `(${word}.store ${address} (${word}.load ${staged}))`,
  );
  if (!isContiguous(store)) return byLane;
  const whole = lanes.parts.map((part) => emitVectorStore(lanes, store, part));
  return `(if ${active.isFull} (then ${whole.join("\n")}) (else ${byLane}))`;
}

export function emitAtomic(lanes: Lanes, atomic: Atomic, active: Mask): string {
  const { operation, out } = atomic;
  const seen = `(local.get ${lanes.local("seen", "i32")})`;
  const updates = eachActiveLane(lanes, atomic, active, (address, staged) => {
    const updated = scalarOperation(operation, out.type, [seen, `(i32.load ${staged})`]);
    return `(loop
        (local.set $seen (i32.atomic.load ${address}))
        (br_if 0 (i32.ne ${seen} (i32.atomic.rmw.cmpxchg ${address} ${seen} ${updated}))))
      (i32.store ${staged} ${seen})`;
  });
  const results = lanes.parts.map((part) =>
    lanes.set(out, { part, half: 0 }, `(v128.load offset=${rowBytes(lanes) + 16 * part} ${scratch})`),
  );
  return [updates, ...results].join("\n");
}
