/** The two failures that are not bugs. The command line prints them without a stack trace. */

/** The user's scene, file or option is wrong. The message names the place and a remedy. Exit status 2. */
export class InputError extends Error {
  override name = "InputError";
}

/** The input was sound but the run could not finish: no device, no memory, a full disk. Exit status 1. */
export class RunError extends Error {
  override name = "RunError";
}

export function showBytes(bytes: number): string {
  const power = Math.min(5, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["B", "kB", "MB", "GB", "TB", "PB"][power]}`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
