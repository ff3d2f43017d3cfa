/** The shipped scenes, which scripts/build/browser.ts writes into the bundle. */
declare module "embedded:examples" {
  export const examples: { name: string; text: string; files: string[] }[];
}
