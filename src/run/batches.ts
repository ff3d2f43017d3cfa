/** Streams members through a device in batches, so that memory does not grow with the ensemble. */
import { type Device, hostArrayOf } from "../device/device.ts";
import { InputError } from "../errors.ts";
import type { BatchOutput, Piece, Plan } from "./model.ts";
import type { CheckedScene } from "./scene.ts";

export interface Group {
  members: number[];
  plans: Plan[];
}

export interface BatchListener {
  signal?: AbortSignal;
  /** Members done, counting the finished share of running batches. */
  progress?(members: number): void;
  piece(member: number, piece: Piece): void;
  finished(group: Group, output: BatchOutput): void;
}

const maxBatchBytes = 2 ** 27;
/** Members that may wait for others like them. */
const maxWaiting = 16_384;
/** While the device runs one batch, the host prepares or finishes another. */
const batchesInFlight = 2;

export function batchCapacity(plan: Plan, device: Pick<Device, "limits" | "precision">): number {
  const bytes = plan.reals * hostArrayOf("real", device.precision).BYTES_PER_ELEMENT;
  return Math.max(
    1,
    Math.min(device.limits.problems, Math.floor(Math.min(maxBatchBytes, device.limits.bufferBytes) / bytes)),
  );
}

function* groupsOf(
  scene: CheckedScene,
  members: Iterable<number>,
  device: Device,
  refinement: number,
  listener: BatchListener,
): Generator<Group> {
  const open = new Map<string, Group>();
  let waiting = 0;
  const close = (key: string): Group => {
    const group = open.get(key) as Group;
    open.delete(key);
    waiting -= group.members.length;
    return group;
  };
  for (const member of members) {
    let plan: Plan;
    try {
      plan = scene.plan(member, refinement);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      listener.finished({ members: [member], plans: [] }, { values: {}, failures: new Map([[0, error.message]]) });
      continue;
    }
    const group = open.get(plan.batchKey) ?? { members: [], plans: [] };
    open.set(plan.batchKey, group);
    group.members.push(member);
    group.plans.push(plan);
    waiting++;
    if (group.members.length >= batchCapacity(plan, device)) yield close(plan.batchKey);
    else if (waiting > Math.max(maxWaiting, device.limits.problems)) yield close(open.keys().next().value as string);
  }
  for (const key of [...open.keys()]) yield close(key);
}

export async function runMembers(
  scene: CheckedScene,
  members: Iterable<number>,
  device: Device,
  refinement: number,
  listener: BatchListener,
): Promise<void> {
  const groups = groupsOf(scene, members, device, refinement, listener);
  const failure = new AbortController();
  const signal = listener.signal ? AbortSignal.any([listener.signal, failure.signal]) : failure.signal;
  let done = 0;

  const runGroup = async (group: Group): Promise<void> => {
    signal.throwIfAborted();
    const batch = await scene.model.start(group.plans, device);
    try {
      for (let share = 0; share < 1; ) {
        signal.throwIfAborted();
        const reached = await batch.advance();
        for (const piece of batch.takePieces?.() ?? []) listener.piece(group.members[piece.member], piece);
        done += Math.max(reached - share, 0) * group.members.length;
        share = Math.max(reached, share);
        listener.progress?.(done);
      }
      listener.finished(group, await batch.collect());
    } finally {
      batch.release();
    }
  };
  // A member too large to share a batch does not share the memory with another batch either.
  const inFlight = scene.samples.some((plan) => 4 * plan.reals > maxBatchBytes) ? 1 : batchesInFlight;
  const pipelines = Array.from({ length: inFlight }, async () => {
    try {
      for (const group of groups) await runGroup(group);
    } catch (error) {
      failure.abort(error);
    }
  });
  await Promise.all(pipelines);
  failure.signal.throwIfAborted();
}
