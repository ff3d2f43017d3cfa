/** Runs the solvers that are plain TypeScript, a slice of time at a go, on whichever thread it is made. */
import { type Experiment, MemberFailure, type Simulation, type Values } from "./experiment.ts";
import { simulateLine } from "./line/march.ts";
import { simulateMesh } from "./mesh/march.ts";
import { simulateSteady } from "./steady.ts";

export interface Request {
  /** Names a queue of members that the thread keeps between requests. */
  queue: number;
  added: { member: number; experiment: Experiment }[];
}

export interface Reply {
  finished: { member: number; outcome: Values | string }[];
  /** The share done of the member that was broken off. */
  share: number;
}

const sliceMilliseconds = 150;

function simulationOf(experiment: Experiment): Simulation {
  if (experiment.waveform.isSteady) return simulateSteady(experiment);
  return experiment.solver === "mesh" ? simulateMesh(experiment) : simulateLine(experiment);
}

/** The share done, or else the values, or else why there are none. */
function resume(simulation: Simulation): number | Values | string {
  try {
    return simulation.next().value;
  } catch (error) {
    if (error instanceof MemberFailure) return error.message;
    throw error;
  }
}

export function jobRunner(): (request: Request) => Reply {
  const queues = new Map<number, { member: number; simulation: Simulation }[]>();
  return ({ queue, added }) => {
    const waiting = [
      ...(queues.get(queue) ?? []),
      ...added.map((it) => ({ member: it.member, simulation: simulationOf(it.experiment) })),
    ];
    const reply: Reply = { finished: [], share: 0 };
    for (const end = performance.now() + sliceMilliseconds; waiting.length > 0 && performance.now() < end; ) {
      const outcome = resume(waiting[0].simulation);
      reply.share = typeof outcome === "number" ? outcome : 0;
      if (typeof outcome === "number") continue;
      reply.finished.push({ member: waiting[0].member, outcome });
      waiting.shift();
    }
    if (waiting.length > 0) queues.set(queue, waiting);
    else queues.delete(queue);
    return reply;
  };
}
