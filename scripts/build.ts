/** Builds dist/: the library and the command for Node, the library and the studio for browsers, and the JSON Schema. */
import { mkdirSync, writeFileSync } from "node:fs";
import { sceneJsonSchema } from "../src/models/json-schema.ts";
import { buildForBrowsers } from "./build/browser.ts";
import { buildForNode } from "./build/node.ts";

mkdirSync("dist", { recursive: true });
writeFileSync("dist/scene.schema.json", JSON.stringify(await sceneJsonSchema()));
await Promise.all([buildForNode(), buildForBrowsers()]);
