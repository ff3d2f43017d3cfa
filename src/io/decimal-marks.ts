/** Tells whether the `1,250` or `1.250` in a table is a decimal, from the table's other numbers. */
import { InputError } from "../errors.ts";
import { mayGroupThousands, quote } from "./text.ts";

const names = { ",": "comma", ".": "point" };
type Mark = keyof typeof names;

export class DecimalMarks {
  private readonly usual: Mark;
  private readonly certain = new Set<Mark>();
  private readonly doubtful = new Map<Mark, { cell: string; line: number }>();

  constructor(delimiter: string) {
    this.usual = delimiter === ";" ? "," : ".";
  }

  note(cell: string, line: number): void {
    const mark = cell.includes(",") ? "," : ".";
    if (this.certain.has(mark) || !cell.includes(mark)) return;
    if (!mayGroupThousands(cell.replace(".", ","))) this.certain.add(mark);
    else if (!this.doubtful.has(mark)) this.doubtful.set(mark, { cell, line });
  }

  refuseDoubtful(file: string): void {
    for (const [mark, { cell, line }] of this.doubtful) {
      if (this.certain.size > 0 ? this.certain.has(mark) : mark === this.usual) continue;
      throw new InputError(
        `${file}:${line}  The ${names[mark]} in ${quote(cell)} may be a decimal mark or a thousands separator. Save the table with commas between cells, decimal points, and no thousands separators.`,
      );
    }
  }
}
