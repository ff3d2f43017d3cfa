/**
 * Impacts stir the ground, and each evens out the ice above its own depth (Schorghofer 2016). Those that reach a depth
 * z come at the rate D / 4z². This applies their expected effect, which is the mean of endlessly many random histories.
 */
import type { Deposit } from "./deposit.ts";

/** `spread` is D times the time, m². The ice's mass does not change. */
export function stir({ content, widths, volumes }: Deposit, spread: number): void {
  const events = (depth: number) => spread / (4 * depth * depth);
  // Events are taken from the shallowest down. None changes the mean above a deeper one, so all means are known ahead.
  let [depth, ground, ice] = [0, 0, 0];
  const means = content.map((it, j) => {
    depth += widths[j];
    ground += volumes[j];
    ice += it * volumes[j];
    return ice / ground;
  });
  // The deeper events together turn a content u into kept u + brought.
  let [kept, brought] = [1, 0];
  for (let j = content.length - 1; j >= 0; depth -= widths[j--]) {
    const deeper = j + 1 < content.length ? events(depth + widths[j + 1] / 2) : 0;
    const chance = -Math.expm1(deeper - events(depth - widths[j] / 2));
    brought += kept * chance * means[j];
    kept *= 1 - chance;
    content[j] = kept * content[j] + brought;
  }
}
