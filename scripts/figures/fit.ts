import { fit, loadScene, save } from "../../src/index.ts";

await save(await fit(await loadScene("scenes/microdisk-fit.yaml")), "docs/figures/microdisk-fit.png");
