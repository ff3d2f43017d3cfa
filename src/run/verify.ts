/** Repeats a sample of members at doubled resolution, and reports how far the result moves. */
import type { Device } from "../device/device.ts";
import type { Result } from "../result/result.ts";
import { show } from "../scene/problem.ts";
import { runMembers } from "./batches.ts";
import { valuesPerMember } from "./collector.ts";
import { type CheckedScene, spreadOver } from "./scene.ts";

const membersVerified = 16;

export async function verify(scene: CheckedScene, result: Result, device: Device, signal?: AbortSignal): Promise<void> {
  const sample = spreadOver(scene.ensemble.size, membersVerified).filter(
    (it) => result.variables.status.data[it] === 0,
  );
  const largest = new Map<string, number>();
  let compared = 0;
  const counts = valuesPerMember(scene);
  const compare = (name: string, start: number, refined: ArrayLike<number>, from: number, count: number): void => {
    if (scene.layout.variables[name].tolerance === undefined) return;
    const data = result.values(name, start, count);
    let difference = 0;
    for (let i = 0; i < count; i++) difference = Math.max(difference, Math.abs(refined[from + i] - data[i]) || 0);
    let scale = scene.layout.variables[name].relative ? 0 : 1;
    if (scale === 0) for (const value of data) scale = Math.max(scale, Math.abs(value) || 0);
    largest.set(name, Math.max(largest.get(name) ?? 0, difference / (scale || 1)));
  };
  await runMembers(scene, sample, device, {
    refinement: 2,
    signal,
    piece: (member, { variable, offset, values }) =>
      compare(variable, member * (counts.get(variable) ?? 0) + offset, values, 0, values.length),
    finished({ members }, { values, failures }) {
      for (const [position, member] of members.entries()) {
        const reason = failures.get(position);
        if (reason) {
          result.warnings.push(`Verification failed for ${scene.ensemble.label(member)}: ${reason}`);
          continue;
        }
        compared++;
        for (const [name, count] of counts)
          if (values[name]) compare(name, member * count, values[name], position * count, count);
      }
    },
  });
  const changes = [...largest].map(([name, difference]) => {
    const { units, relative, tolerance = Infinity } = scene.layout.variables[name];
    const amount = (value: number) => (relative ? `${show(100 * value)} %` : `${show(value)} ${units}`);
    const change = amount(Number(difference.toPrecision(2)));
    if (difference > tolerance) {
      result.warnings.push(
        `At doubled resolution ${name} moves by ${change}, more than the ${amount(tolerance)} asked for. Raise accuracy, or refine numerics.`,
      );
    }
    return `${name} ${change}`;
  });
  result.attributes.verification = `${compared} member${compared === 1 ? "" : "s"} at doubled resolution; largest changes: ${changes.join(", ")}`;
}
