/** Evaluates, in f64, all that depends on time alone. Members that agree on all of it share a timeline. */
import { findJump } from "../../numerics/signal.ts";
import { seasonalPressure } from "../../planet/mars.ts";
import { type Expression, evaluate, fingerprint } from "../../scene/expression/expression.ts";
import type { ColumnPlan } from "./plan.ts";
import type { Records } from "./records.ts";
import type { Stretch } from "./schedule.ts";
import type { Setup } from "./setup.ts";

/** stepping.wgsl places jumps on a grid of 2^10 to a row. */
const jumpHalvings = 10;
const noJump = -1;
const maxRemembered = 2 ** 22;

interface Evaluated {
  values: Float64Array;
  jumps: number;
}

export class Timelines {
  /** Each member's timeline. */
  readonly indices: number[];
  private readonly lines: { setup: Setup; orbitLead: number }[] = [];
  private readonly signals: Expression[];
  private readonly channel: Records["channel"];
  /** A spin-up passes through the same stretches in every cycle. */
  private readonly remembered = new Map<string, Evaluated>();
  private rememberedValues = 0;

  constructor(plans: ColumnPlan[], signals: Expression[], channel: Records["channel"]) {
    this.signals = signals;
    this.channel = channel;
    const found = new Map<string, number>();
    const keys = new Map<Setup, string>();
    this.indices = plans.map(({ setup, config }) => {
      const { sky } = setup.drive;
      const shared =
        keys.get(setup) ??
        [sky?.key, setup.pace.step, signals.map((it) => fingerprint(it, { ...setup.scope, t: Number.NaN }))].join();
      keys.set(setup, shared);
      const orbitLead = sky?.orbitLead(config.site) ?? 0;
      const key = orbitLead ? `${shared} ${orbitLead}` : shared;
      const index = found.get(key) ?? this.lines.push({ setup, orbitLead }) - 1;
      found.set(key, index);
      return index;
    });
  }

  get count(): number {
    return this.lines.length;
  }

  /** Values by knot, then channel, then timeline; and how many rows hold a jump. */
  evaluate(stretch: Stretch, coarseness: number): Evaluated {
    if (!this.lines[0].setup.span.periodic) return this.compute(stretch, coarseness);
    const key = [coarseness, stretch.knots[0], stretch.knots.length].join();
    const known = this.remembered.get(key);
    if (known) return known;
    const evaluated = this.compute(stretch, coarseness);
    this.rememberedValues += evaluated.values.length;
    if (this.rememberedValues <= maxRemembered) this.remembered.set(key, evaluated);
    return evaluated;
  }

  private compute({ knots, phases }: Stretch, coarseness: number): Evaluated {
    const { count, channel, signals } = this;
    const { offsets } = channel;
    const values = new Float64Array(knots.length * channel.length * count);
    const jumpRows = new Set<number>();
    for (const [line, { setup, orbitLead }] of this.lines.entries()) {
      const step = setup.pace.step * coarseness;
      const scope = { ...setup.scope };
      const functions = signals.map((signal) => (t: number) => {
        scope.t = t;
        return evaluate(signal, scope);
      });
      for (const [knot, position] of knots.entries()) {
        const at = (field: number, back = 0) => ((knot - back) * channel.length + field) * count + line;
        const t = position * step;
        const phase = phases[knot];
        values[at(offsets.dayPhase)] = phase;
        values[at(offsets.jump)] = noJump;
        const sunlight = setup.drive.sky?.sunlight(t, 2 * Math.PI * phase, orbitLead);
        if (sunlight) {
          for (let axis = 0; axis < 3; axis++) values[at(offsets.sun + axis)] = sunlight.direction[axis];
          values[at(offsets.solarFlux)] = sunlight.flux;
          if (offsets.signals > offsets.pressure)
            values[at(offsets.pressure)] = seasonalPressure(sunlight.solarLongitude);
        }
        for (const [i, signal] of functions.entries()) {
          values[at(offsets.signals + i)] = signal(t);
          if (knot === 0) continue;
          const [before, after] = [values[at(offsets.signals + i, 1)], values[at(offsets.signals + i)]];
          const jump =
            Math.abs(after - before) > 1e-9 * Math.abs(after)
              ? findJump(signal, knots[knot - 1] * step, t, jumpHalvings)
              : undefined;
          if (jump === undefined) continue;
          values[at(offsets.jump)] = jump;
          jumpRows.add(knot);
        }
      }
    }
    return { values, jumps: jumpRows.size };
  }
}
