/** In a browser, the package's own files are part of the bundle. */
import { shaders } from "embedded:package";
import type * as Node from "../package.ts";

export { version } from "embedded:package";

export const readShader: typeof Node.readShader = (name) => (Object.hasOwn(shaders, name) ? shaders[name] : undefined);
export const compilerIdentity: typeof Node.compilerIdentity = undefined;
