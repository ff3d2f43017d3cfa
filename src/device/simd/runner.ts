/**
 * Runs a list of dispatches on any number of threads. Each thread has its own part of every dispatch, so that its data
 * stay in its cache from one to the next. It claims that part in chunks, and then helps with what is left of the others.
 */
import { loadNative } from "../../host/native.ts";

/**
 * Per dispatch, the fields of `Job.table`. A group is the lanes that run together; groups are numbered row by row.
 * The first of `depth` dispatches that are tiled together has their `reach` in groups, and counts tiles, not groups.
 */
export const field = {
  kernel: 0,
  inputs: 1,
  lanes: 2,
  groupsPerRow: 3,
  rowsPerPlane: 4,
  groups: 5,
  done: 6,
  depth: 7,
  reach: 8,
  tiles: 9,
};
/** Entries are a cache line apart. */
export const entryLength = 16;

export interface Job {
  memory: WebAssembly.Memory;
  /** Kernels that this thread has not seen yet, continuing its numbering. A native one is its path. */
  modules: (WebAssembly.Module | string)[];
  /** In shared memory, unless this thread works alone. */
  table: Int32Array;
  /** Shared too. An entry for each thread counts the claims on its parts, through the whole job. */
  claims: Int32Array;
  /** Which of the job's threads this is. */
  thread: number;
  scratch: number;
}

type Entry = (inputs: number, scratch: number, x: number, end: number, y: number, z: number) => void;

/** A thread that sleeps takes tens of microseconds to wake, which is longer than many dispatches last. */
const spinsBeforeSleep = 4000;
/** Invocations by which a tile's front advances. What they touch should fit the second-level cache. */
const frontAdvance = 1024;
/** A long dispatch needs many chunks for the threads to finish together. Short ones cannot afford to claim so many. */
const chunksOfPart = { most: 32, least: 4, inJob: 512 };
/** A lone thread shares with nobody. Its chunks need only end now and then, to let optimised code take over. */
const loneChunk = 1024;

function entryOf(module: WebAssembly.Module | string, memory: WebAssembly.Memory): Entry {
  if (typeof module !== "string") return new WebAssembly.Instance(module, { device: { memory } }).exports.run as Entry;
  // Shared memory never moves, so one view gives its start however it grows.
  const [run, heap, call] = [loadNative(module), new Uint8Array(memory.buffer), new Uint32Array(new ArrayBuffer(24))];
  return (inputs, scratch, x, end, y, z) => {
    call[0] = inputs;
    call[1] = scratch;
    call[2] = x;
    call[3] = end;
    call[4] = y;
    call[5] = z;
    run(heap, call);
  };
}

export class Runner {
  private readonly entries: Entry[] = [];
  private table: Int32Array = new Int32Array();
  private claims: Int32Array = new Int32Array();
  private thread = 0;
  private chunks = 0;
  private scratch = 0;
  private trap: string | undefined;

  /** Returns the message of a trap, if there was one. */
  work({ memory, modules, table, claims, thread, scratch }: Job): string | undefined {
    for (const module of modules) this.entries.push(entryOf(module, memory));
    [this.table, this.claims, this.thread, this.scratch, this.trap] = [table, claims, thread, scratch, undefined];
    const { most, least, inJob } = chunksOfPart;
    this.chunks = Math.min(Math.max(Math.floor((inJob * entryLength) / table.length), least), most);
    const isAlone = claims.length === entryLength;
    for (let at = 0; at < table.length; at += entryLength * Math.max(table[at + field.depth], 1)) {
      if (table[at + field.depth] > 1) this.shareTiles(at);
      else if (isAlone) this.runAlone(at);
      else this.shareGroups(at);
    }
    return this.trap;
  }

  private runAlone(at: number): void {
    const groups = this.table[at + field.groups];
    try {
      for (let first = 0; first < groups && !this.trap; first += loneChunk)
        this.run(at, first, Math.min(first + loneChunk, groups));
    } catch (error) {
      this.trap = String(error);
    }
  }

  private shareGroups(at: number): void {
    this.share(at, this.table[at + field.groups], (from, to) => this.run(at, from, to));
  }

  /** The next chunk of a thread's part of the dispatch at `at`, or `limit` if all are taken. */
  private claim(at: number, owner: number, limit: number): number {
    const first = (at / entryLength) * this.chunks;
    for (;;) {
      const seen = Atomics.load(this.claims, owner * entryLength);
      const chunk = Math.max(seen - first, 0);
      if (chunk >= limit) return limit;
      if (Atomics.compareExchange(this.claims, owner * entryLength, seen, first + chunk + 1) === seen) return chunk;
    }
  }

  /** Does chunks of `count` tasks while any are left, then waits for the other threads. The counter is that of `at`. */
  private share(at: number, count: number, perform: (first: number, end: number) => void): void {
    const { table } = this;
    const threads = this.claims.length / entryLength;
    for (let turn = 0; turn < threads; turn++) {
      const owner = (this.thread + turn) % threads;
      const [start, end] = [Math.ceil((owner * count) / threads), Math.ceil(((owner + 1) * count) / threads)];
      const size = Math.ceil((end - start) / this.chunks) || 1;
      const limit = Math.ceil((end - start) / size);
      let taken = 0;
      for (let chunk = this.claim(at, owner, limit); chunk < limit; chunk = this.claim(at, owner, limit)) {
        const [first, last] = [start + chunk * size, Math.min(start + (chunk + 1) * size, end)];
        taken += last - first;
        // After a trap the chunks are still counted, so that no other thread waits for ever.
        try {
          if (!this.trap) perform(first, last);
        } catch (error) {
          this.trap = String(error);
        }
      }
      const before = taken > 0 ? Atomics.add(table, at + field.done, taken) : Atomics.load(table, at + field.done);
      if (before + taken < count) continue;
      if (taken > 0) Atomics.notify(table, at + field.done);
      return;
    }
    for (let spins = 0, done = 0; done < count; spins++) {
      if (spins > spinsBeforeSleep) Atomics.wait(table, at + field.done, done);
      done = Atomics.load(table, at + field.done);
    }
  }

  /**
   * Blocking in time. Each tile is a trapezoid that narrows by the reach with every dispatch, so it needs nothing from
   * the others. The wedges left between them follow.
   */
  private shareTiles(at: number): void {
    const { table } = this;
    const [groups, tiles, reach] = [table[at + field.groups], table[at + field.tiles], table[at + field.reach]];
    const edge = (tile: number) => Math.floor((tile * groups) / tiles);
    const slope = (tile: number) => (tile % tiles === 0 ? 0 : reach);
    // There are fewer tiles than chunks, so a chunk is one tile.
    this.share(at, tiles, (tile) => this.sweep(at, edge(tile), slope(tile), edge(tile + 1), -slope(tile + 1)));
    this.share(at + entryLength, tiles - 1, (seam) => this.sweep(at, edge(seam + 1), -reach, edge(seam + 1), reach));
  }

  /** Runs all the dispatches between two sloping edges, each trailing the one before by the reach. */
  private sweep(at: number, low: number, lowSlope: number, high: number, highSlope: number): void {
    const { table } = this;
    const [depth, reach] = [table[at + field.depth], table[at + field.reach]];
    const advance = frontAdvance / table[at + field.lanes];
    for (let back = low; back < high + (depth - 1) * (highSlope + reach); back += advance) {
      for (let stage = 0; stage < depth; stage++) {
        const from = Math.max(back - stage * reach, low + stage * lowSlope);
        const to = Math.min(back + advance - stage * reach, high + stage * highSlope);
        this.run(at + stage * entryLength, from, to);
      }
    }
  }

  private run(at: number, first: number, end: number): void {
    const { table, scratch } = this;
    const entry = this.entries[table[at + field.kernel]];
    const lanes = table[at + field.lanes];
    const perRow = table[at + field.groupsPerRow];
    const rows = table[at + field.rowsPerPlane];
    for (let group = first; group < end; ) {
      const row = Math.floor(group / perRow);
      const from = group - row * perRow;
      const to = Math.min(perRow, from + end - group);
      entry(table[at + field.inputs], scratch, from * lanes, to * lanes, row % rows, Math.floor(row / rows));
      group += to - from;
    }
  }
}
