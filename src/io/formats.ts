/** The formats that a result can be saved in, by file ending. Each loads its libraries only when it is used. */
import { InputError } from "../errors.ts";
import type { Panel } from "../result/panels.ts";
import type { Result } from "../result/result.ts";

type Writer = (result: Result, path: string, panels: () => Promise<Panel[]>) => Promise<void>;

const plot: Writer = async (result, path, panels) =>
  (await import("./plot/plot.ts")).writePlot(result, await panels(), path);

const writers: Record<string, Writer> = {
  ".nc": async (result, path) => (await import("./netcdf.ts")).writeNetcdf(result, path),
  ".csv": async (result, path) => (await import("./csv.ts")).writeCsv(result, path),
  ".png": plot,
  ".svg": plot,
};

export const plotEndings = Object.keys(writers).filter((it) => writers[it] === plot);

export function writerFor(path: string, endings = Object.keys(writers)): Writer {
  const ending = endings.find((it) => path.toLowerCase().endsWith(it));
  if (!ending) throw new InputError(`${path} has no known ending. End the name with one of: ${endings.join(", ")}.`);
  return writers[ending];
}
