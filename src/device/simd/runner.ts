/** Runs a list of dispatches. Any number of threads may work on the same job; each claims chunks until none is left. */

/** Per dispatch, the fields of `Job.table`. A group is the lanes that run together; groups are numbered row by row. */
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

export class Runner {
  private readonly entries: Entry[] = [];

  /** Returns the message of a trap, if there was one. */
  work({ memory, modules, table, scratch }: Job): string | undefined {
    for (const module of modules)
      this.entries.push(new WebAssembly.Instance(module, { device: { memory } }).exports.run as Entry);
    let trap: string | undefined;
    for (let at = 0; at < table.length; at += entryLength) {
      const groups = table[at + field.groups];
      const chunk = table[at + field.chunk];
      for (;;) {
        const first = Atomics.add(table, at + field.claimed, chunk);
        if (first >= groups) break;
        const count = Math.min(chunk, groups - first);
        // After a trap the chunks are still counted, so that no other thread waits for ever.
        try {
          if (!trap) this.runGroups(table, at, scratch, first, first + count);
        } catch (error) {
          trap = String(error);
        }
        if (Atomics.add(table, at + field.done, count) + count === groups) Atomics.notify(table, at + field.done);
      }
      for (let spins = 0, done = 0; done < groups; spins++) {
        if (spins > spinsBeforeSleep) Atomics.wait(table, at + field.done, done);
        done = Atomics.load(table, at + field.done);
      }
    }
    return trap;
  }

  private runGroups(table: Int32Array, at: number, scratch: number, first: number, end: number): void {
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
