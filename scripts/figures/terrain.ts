/** The figure of docs/terrain.md. */
import { loadScene, save, solve } from "../../src/library.ts";

await save(await solve(await loadScene("scenes/polar-crater.yaml"), { threads: 1 }), "docs/figures/polar-crater.png");
