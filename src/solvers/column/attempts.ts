/** Runs accelerated members again, with closer visits and at last directly, for as long as they mispredict. */
import { type Outcome, Studies, type Study } from "../../accuracy/studies.ts";
import type { Batch, Evidence } from "../../contract/model.ts";
import { outputOf, valuesOf } from "../../contract/output.ts";
import { packed, unpacked } from "../../contract/packing.ts";
import type { Device } from "../../device/device.ts";
import { show } from "../../scene/problem.ts";
import { AcceleratedBatch } from "./accelerated.ts";
import { Columns } from "./columns.ts";
import { closer, type Outline } from "./long-run.ts";
import type { ColumnPlan } from "./plan.ts";
import { tolerances } from "./resolution.ts";

type Attempt = { outline?: Outline };
type Notes = { strains: number[]; failure?: string; evidence?: Evidence; warnings?: string[] };
type Finding = Notes & { values: Outcome };

function* attempts({ outline: first, config }: ColumnPlan): Study<Attempt, Finding> {
  const { visitsPerYear, visitsPerCycle } = config.numerics;
  for (let outline = first; ; ) {
    const { notes, ...values } = yield { outline };
    const found = { ...unpacked<Notes>(notes), values };
    // The second run of a day, or the next year's correction, removes most of what was mispredicted.
    const [days, years] = found.strains.map((it) => !(it <= 2 * tolerances[config.accuracy]));
    if (!outline || !(days || years)) return found;
    const strain = Math.max(...found.strains);
    if ((days && visitsPerYear) || (years && visitsPerCycle)) {
      const size = Number.isFinite(strain) ? `${show(strain)} K` : "far too much";
      const failure = `the accelerated run mispredicted the slow change by ${size}. Raise numerics.visitsPerYear and visitsPerCycle, or remove them.`;
      return { ...found, failure };
    }
    // A member that fails for a cause of its own would do so again, and a direct run takes long to say so.
    if (found.failure && outline !== first && !Number.isFinite(strain)) return found;
    outline = closer(outline, { days, years });
  }
}

export function attemptsAt(
  plans: ColumnPlan[],
  device: Device,
  startDirect: (plans: ColumnPlan[], device: Device) => Promise<Batch>,
): Batch {
  return new Studies<Attempt, Finding>({
    members: plans.length,
    study: (member) => attempts(plans[member]),
    rank: ({ outline }) => -(outline?.dayGap ?? 0) * (outline?.years?.gap ?? 1),
    share: (trials) => (trials <= 1 ? 0.95 * trials : 1 - 0.05 / trials),
    async start({ outline }, members) {
      const own = members.map((it) => {
        const { conditions } = plans[it];
        return { ...plans[it], outline, conditions: { ...conditions, ACCELERATED: outline !== undefined } };
      });
      const accelerated = outline && (await AcceleratedBatch.start(await Columns.start(own, device), outline));
      const batch = accelerated ?? (await startDirect(own, device));
      async function outcomes(): Promise<Outcome[]> {
        const [output, strains] = [await batch.collect(), await accelerated?.strains()];
        const { failures, evidence, warnings } = output;
        return own.map((_, i) => {
          const values = Object.entries(valuesOf(output, i, own.length)).map(([name, it]) => [
            name,
            Float64Array.from(it),
          ]);
          const notes = { strains: strains?.[i] ?? [], failure: failures.get(i), evidence: evidence?.[i], warnings };
          return { ...Object.fromEntries(values), notes: packed(notes) };
        });
      }
      return Object.assign(batch, { outcomes });
    },
    report: (findings) => ({
      ...outputOf(findings.map((it) => it.failure ?? it.values)),
      evidence: findings.map((it) => it.evidence ?? {}),
      warnings: findings.flatMap((it) => it.warnings ?? []),
    }),
  });
}
