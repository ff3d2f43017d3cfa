/** A batch written as one loop, for models that work in rounds with the host deciding between them. */
import type { Batch, BatchOutput, BatchState } from "../contract/model.ts";
import { packed, unpacked } from "../contract/packing.ts";

export interface Job {
  /** All that has been achieved. Whenever `work` yields, a fresh `work` could carry on from it with the same bits. */
  memory: BatchState;
  /** Why members have failed, by position. It is saved with the memory. */
  failures: Map<number, string>;
  /** Yields the share done, every fraction of a second. */
  work(): AsyncGenerator<number, void>;
  collect(): BatchOutput;
}

export function batchOf(job: Job): Batch {
  const work = job.work();
  return {
    async advance() {
      const { done, value } = await work.next();
      return done ? 1 : Math.min(value, 0.999);
    },
    collect: async () => job.collect(),
    async save() {
      const failures = packed([...job.failures]);
      return { ...Object.fromEntries(Object.entries(job.memory).map(([name, it]) => [name, it.slice()])), failures };
    },
    restore(saved) {
      for (const [name, values] of Object.entries(job.memory)) values.set(saved[name]);
      for (const [member, reason] of unpacked<[number, string][]>(saved.failures)) job.failures.set(member, reason);
    },
    release: () => void work.return(),
  };
}
