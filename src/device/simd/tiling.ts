/** Finds the runs of stencil dispatches that can be blocked in time, so that a grid crosses the memory bus once for many. */
import type { Dispatch } from "../device.ts";
import { entryLength, field } from "./runner.ts";

const deepest = 16;
/** Invocations between the first dispatch of a tile and its last. At 40 bytes each they stay in the last-level cache. */
const longestTrail = 2 ** 17;
/** A few tiles a thread even out their speeds. */
const tilesPerThread = 2;

function isAlike(a: Dispatch, b: Dispatch | undefined): boolean {
  return !!b && a.reach === b.reach && a.size[0] === b.size[0] && a.size[1] === b.size[1] && a.size[2] === b.size[2];
}

export function markTiles(table: Int32Array, dispatches: readonly Dispatch[], threads: number): void {
  for (let first = 0, depth = 1; first < dispatches.length; first += depth) {
    const leader = dispatches[first];
    depth = 1;
    if (!leader.reach) continue;
    const at = first * entryLength;
    const reach = Math.ceil(leader.reach / table[at + field.lanes]);
    const tiles = threads > 1 ? tilesPerThread * threads : 1;
    // A tile that narrows from both sides must not run out.
    const most = Math.min(deepest, 1 + longestTrail / leader.reach, table[at + field.groups] / tiles / (2 * reach));
    const hasItsLanes = () => table[at + depth * entryLength + field.lanes] === table[at + field.lanes];
    while (depth + 1 <= most && isAlike(leader, dispatches[first + depth]) && hasItsLanes()) depth++;
    table.set([depth, reach, tiles], at + field.depth);
  }
}
