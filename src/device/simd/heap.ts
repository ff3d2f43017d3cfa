/** First-fit allocation in the memory that all threads share. */
import { RunError } from "../../errors.ts";

const pageBytes = 65536;
const maxPages = 65536;
/** Blocks start on a cache line. */
const alignment = 64;
/** Idle lanes of a vector load may reach this far past either end of a buffer. */
const margin = 256;

export class Heap {
  readonly memory = new WebAssembly.Memory({ initial: 16, maximum: maxPages, shared: true });
  /** Blocks in use, by rising address. */
  private readonly blocks: { start: number; end: number }[] = [];
  /** Memory from here on has never been handed out, so it is still zero. */
  private untouched = margin;

  /** The address of that many zero bytes. */
  allocate(bytes: number): number {
    const size = Math.ceil(Math.max(bytes, 1) / alignment) * alignment;
    let start = margin;
    let position = 0;
    while (position < this.blocks.length && this.blocks[position].start < start + size)
      start = this.blocks[position++].end;
    const end = start + size;
    if (end + margin > maxPages * pageBytes) {
      throw new RunError(
        "The CPU device holds at most 4 GiB, and this run needs more. Use a coarser grid or fewer outputs.",
      );
    }
    const missing = end + margin - this.memory.buffer.byteLength;
    if (missing > 0) this.memory.grow(Math.ceil(missing / pageBytes));
    if (start < this.untouched)
      new Uint8Array(this.memory.buffer, start, Math.min(end, this.untouched) - start).fill(0);
    this.untouched = Math.max(this.untouched, end);
    this.blocks.splice(position, 0, { start, end });
    return start;
  }

  free(address: number): void {
    const position = this.blocks.findIndex((block) => block.start === address);
    if (position >= 0) this.blocks.splice(position, 1);
  }
}
