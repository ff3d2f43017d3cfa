/** Spreads members of the TypeScript solvers over threads. Each is solved whole by one, so its bits are its own. */

import type { Batch, BatchOutput, BatchState } from "../../contract/model.ts";
import type { Device } from "../../device/device.ts";
import { startThread, type Thread, yieldToEvents } from "../../host/threads.ts";
import { Gathering } from "./gathering.ts";
import { jobRunner, type Reply, type Request } from "./jobs.ts";
import { startMapBatch } from "./map/batch.ts";
import type { ElectrodePlan } from "./plan.ts";

type Hand = Thread<Request, Reply>;

/** About the updates in one slice of time. Less work than this is not worth starting a thread for. */
const updatesPerSlice = 4e6;

/** The workers of one device, which its batches take turns with. */
class Crew {
  private static readonly byDevice = new WeakMap<Device, Crew>();
  private readonly workers: Hand[] = [];
  private turn: Promise<unknown> = Promise.resolve();
  private users = 0;

  static join(device: Device): Crew {
    const crew = Crew.byDevice.get(device) ?? new Crew();
    Crew.byDevice.set(device, crew);
    crew.users++;
    return crew;
  }

  hands(count: number): Hand[] {
    while (this.workers.length < count) this.workers.push(startThread("electrode"));
    return this.workers.slice(0, count);
  }

  inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.turn.then(work);
    this.turn = done.catch(() => {});
    return done;
  }

  leave(): void {
    if (--this.users === 0) for (const worker of this.workers.splice(0)) void worker.stop();
  }
}

function thisThread(): Hand {
  const run = jobRunner();
  return { ask: (request) => yieldToEvents().then(() => run(request)), stop: async () => {} };
}

let batchesMade = 0;

export class ThreadedBatch implements Batch {
  private readonly queue = batchesMade++;
  private readonly plans: ElectrodePlan[];
  private readonly crew: Crew;
  private readonly gathering: Gathering;
  /** Each with the members that it holds. */
  private readonly hands: { thread: Hand; members: Set<number> }[];
  private unstarted: number[];
  private readonly failures = new Map<number, string>();

  constructor(plans: ElectrodePlan[], device: Device) {
    const slices = plans.reduce((sum, it) => sum + it.updates, 0) / updatesPerSlice;
    const count = Math.min(device.limits.threads, plans.length, Math.ceil(slices));
    this.plans = plans;
    this.crew = Crew.join(device);
    this.gathering = new Gathering(plans, "f64");
    this.hands = (count > 1 ? this.crew.hands(count) : [thisThread()]).map((thread) => ({
      thread,
      members: new Set(),
    }));
    this.unstarted = [...plans.keys()].reverse();
  }

  async advance(): Promise<number> {
    const ask = ({ thread, members }: ThreadedBatch["hands"][number]) =>
      thread.ask({ queue: this.queue, added: this.topUp(members) });
    const replies = await this.crew.inTurn(() => Promise.all(this.hands.map(ask)));
    let left = this.unstarted.length;
    for (const [i, { finished, share }] of replies.entries()) {
      for (const { member, outcome } of finished) {
        this.hands[i].members.delete(member);
        if (typeof outcome === "string") this.failures.set(member, outcome);
        else this.gathering.add(member, outcome);
      }
      left += this.hands[i].members.size - 0.99 * share;
    }
    return 1 - left / this.plans.length;
  }

  async collect(): Promise<BatchOutput> {
    return this.gathering.output(this.failures);
  }

  /** Only finished members are saved. The others start again, and come to the same bits. */
  async save(): Promise<BatchState> {
    const unfinished = [...this.unstarted, ...this.hands.flatMap((it) => [...it.members]), ...this.failures.keys()];
    return { ...structuredClone(this.gathering.values), unfinished: Uint32Array.from(unfinished) };
  }

  restore({ unfinished, ...values }: BatchState): void {
    for (const [name, saved] of Object.entries(values)) this.gathering.values[name].set(saved);
    this.unstarted = [...unfinished];
  }

  release(): void {
    this.crew.leave();
  }

  /** Gives a hand enough to fill a slice, and no more than its share of what is left. */
  private topUp(members: Set<number>): Request["added"] {
    const added: Request["added"] = [];
    const fair = Math.ceil(this.unstarted.length / this.hands.length);
    let held = [...members].slice(1).reduce((sum, it) => sum + this.plans[it].updates, 0);
    while (held < 2 * updatesPerSlice && members.size < fair && this.unstarted.length > 0) {
      const member = this.unstarted.pop() as number;
      members.add(member);
      held += this.plans[member].updates;
      added.push({ member, experiment: this.plans[member].experiment });
    }
    return added;
  }
}

/** The conformal map has a kernel. The other solvers march on the host's threads. */
export async function startBatch(plans: ElectrodePlan[], device: Device): Promise<Batch> {
  return plans[0].experiment.solver === "map" ? startMapBatch(plans, device) : new ThreadedBatch(plans, device);
}
