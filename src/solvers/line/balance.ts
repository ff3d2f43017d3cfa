/** Where nothing leaves a line but by given fluxes, its content is known from the exact integrals of its inputs. */
import type { Evidence } from "../../contract/model.ts";
import { dependsOn, type Expression } from "../../scene/expression/expression.ts";
import { Forcing } from "../../scene/forcing/forcing.ts";
import type { Ends } from "./ends.ts";
import type { Account, LinePlan } from "./problem.ts";

/** A field's account, unless an end is held or something that it gains depends on one of `unknowns`. */
export function accountOf(account: Omit<Account, "fluxes">, ends: Ends, unknowns: string[]): Account[] {
  const fluxes = ends.map((it) => it.given);
  const isOpen = ends.some((it) => it.held) || [...fluxes, ...account.sources].some((it) => dependsOn(it, ...unknowns));
  return isOpen ? [] : [{ ...account, fluxes }];
}

/** The worst of the accounts at the last output, as a share of all that was gained or lost, or of the field's scale. */
export function balanceOf(
  { accounts, domain, times, scope, refinement }: LinePlan,
  values: Record<string, ArrayLike<number>>,
  scales: Record<string, number> = {},
): Evidence["balance"] {
  const [length, end] = [domain[1] - domain[0], times[times.length - 1]];
  const balances = accounts.map(({ of, variable, start, sources, fluxes, perMean, perAmount }) => {
    const part = (expression: Expression, factor: number) => {
      const { value, error } = new Forcing(expression, scope, ["x", "t"]).mean({ x: [...domain], t: [0, end] });
      return { value: factor * value, error: factor * error };
    };
    const gains = [
      ...sources.map((it) => part(it, perAmount * length * end)),
      ...fluxes.map((it) => part(it, perAmount * end)),
    ];
    const parts = [part(start, perMean), ...gains];
    const gap = parts.reduce((rest, it) => rest - it.value, values[variable][times.length - 1]);
    const unknown = parts.reduce((sum, it) => sum + it.error, 0);
    const moved = gains.reduce((sum, it) => sum + Math.abs(it.value), scales[variable]);
    return { of, imbalance: Math.max(Math.abs(gap) - unknown, 0) / (moved || 1), allowed: refinement.tolerance };
  });
  return balances.sort((a, b) => b.imbalance - a.imbalance)[0];
}
