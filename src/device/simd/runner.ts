/** Runs a list of dispatches. Any number of threads may work on the same job; each claims chunks until none is left. */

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
  chunk: 6,
  claimed: 7,
  done: 8,
  depth: 9,
  reach: 10,
  tiles: 11,
};
/** Entries are a cache line apart. */
export const entryLength = 16;

export interface Job {
  memory: WebAssembly.Memory;
  /** Kernels that this thread has not seen yet, continuing its numbering. */
  modules: WebAssembly.Module[];
  /** In shared memory. */
  table: Int32Array;
  scratch: number;
}

type Entry = (inputs: number, scratch: number, x: number, end: number, y: number, z: number) => void;

/** A thread that sleeps takes tens of microseconds to wake, which is longer than many dispatches last. */
const spinsBeforeSleep = 4000;
/** Invocations by which a tile's front advances. What they touch should fit the second-level cache. */
const frontAdvance = 1024;

export class Runner {
  private readonly entries: Entry[] = [];
  private table: Int32Array = new Int32Array();
  private scratch = 0;
  private trap: string | undefined;

  /** Returns the message of a trap, if there was one. */
  work({ memory, modules, table, scratch }: Job): string | undefined {
    for (const module of modules)
      this.entries.push(new WebAssembly.Instance(module, { device: { memory } }).exports.run as Entry);
    [this.table, this.scratch, this.trap] = [table, scratch, undefined];
    for (let at = 0; at < table.length; at += entryLength * Math.max(table[at + field.depth], 1)) {
      if (table[at + field.depth] > 1) this.shareTiles(at);
      else this.share(at, table[at + field.groups], table[at + field.chunk], (from, to) => this.run(at, from, to));
    }
    return this.trap;
  }

  /** Does chunks of `count` tasks while any are left, then waits for the other threads. The counters are those of `at`. */
  private share(at: number, count: number, chunk: number, perform: (first: number, end: number) => void): void {
    const { table } = this;
    for (;;) {
      const first = Atomics.add(table, at + field.claimed, chunk);
      if (first >= count) break;
      const taken = Math.min(chunk, count - first);
      // After a trap the chunks are still counted, so that no other thread waits for ever.
      try {
        if (!this.trap) perform(first, first + taken);
      } catch (error) {
        this.trap = String(error);
      }
      if (Atomics.add(table, at + field.done, taken) + taken === count) Atomics.notify(table, at + field.done);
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
    this.share(at, tiles, 1, (tile) => this.sweep(at, edge(tile), slope(tile), edge(tile + 1), -slope(tile + 1)));
    this.share(at + entryLength, tiles - 1, 1, (seam) => this.sweep(at, edge(seam + 1), -reach, edge(seam + 1), reach));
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
