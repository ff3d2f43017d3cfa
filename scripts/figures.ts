/** Redraws docs/figures: `npm run figures [-- SCRIPT ...]`. Each script in scripts/figures draws one page's. */
import { readdirSync } from "node:fs";

const all = readdirSync("scripts/figures").map((it) => it.replace(/\.ts$/, ""));
for (const name of process.argv.length > 2 ? process.argv.slice(2) : all) await import(`./figures/${name}.ts`);
