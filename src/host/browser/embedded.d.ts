/** What scripts/build/browser.ts writes into the browser's bundle. */
declare module "embedded:package" {
  export const version: string;
  export const shaders: Record<string, string>;
}

declare module "embedded:workers" {
  /** Each loads the whole script of a worker. */
  export const workers: Record<string, () => Promise<{ default: string }>>;
}
