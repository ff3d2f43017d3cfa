/** Writes a whole result as a Zarr store. */
import { replaceFiles, type Steps } from "../../host/files.ts";
import { Folder } from "../../host/folder.ts";
import type { Result } from "../../result/result.ts";
import { catalogueOf } from "../../result/store.ts";
import { blockMembersFor, Chunks } from "./chunks.ts";
import { writeMetadata } from "./metadata.ts";

export function writeZarr(result: Result, path: string, signal?: AbortSignal): Promise<void> {
  function* write(partial: string): Steps {
    const [folder, catalogue] = [new Folder(partial), catalogueOf(result)];
    const chunks = new Chunks(folder, catalogue, blockMembersFor(catalogue));
    for (const [name, slabs] of Object.entries(chunks.slabs)) {
      for (const { start, length } of slabs) {
        chunks.write(name, start, result.values(name, start, length));
        yield chunks.flush();
      }
    }
    writeMetadata(folder, chunks, result.record(), true);
  }
  return replaceFiles([[path, write]], signal);
}
