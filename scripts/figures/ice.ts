/** The figures of docs/ice-history.md and docs/exosphere.md, which are their scenes' own plots. */
import { loadScene, save, solve } from "../../src/index.ts";

for (const [scene, figure] of [
  ["mars-ice-ages", "ice-history"],
  ["moon-exosphere", "exosphere"],
]) {
  await save(await solve(await loadScene(`scenes/${scene}.yaml`)), `docs/figures/${figure}.png`);
}
