/** Reads a table's numbers, and tells from the others whether its `1,250` or `1.250` is a decimal. */
import { InputError } from "../errors.ts";
import { leadingNumber, mayGroupThousands, numberFrom, quote } from "./text.ts";

const names = { ",": "comma", ".": "point" } as const;
type Mark = keyof typeof names;

const otherThan = (mark: Mark): Mark => (mark === "," ? "." : ",");
/** Digits in threes, with their separator, and perhaps a decimal mark. */
const grouped = /^[+\-−–]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?$/;

export class DecimalMarks {
  private readonly usual: Mark;
  private readonly given: Mark | undefined;
  private readonly certain = new Set<Mark>();
  private readonly doubtful = new Map<Mark, { cell: string; line: number }>();

  constructor(delimiter: string, given?: (typeof names)[Mark]) {
    this.usual = delimiter === ";" ? "," : ".";
    this.given = given && (given === "comma" ? "," : ".");
  }

  get name(): string {
    return [...(this.given ?? this.certain)].map((it) => names[it as Mark]).join(" and ") || names[this.usual];
  }

  /** Undefined for what is no number. */
  read(cell: string, line: number): number | undefined {
    const isForeign = this.given !== undefined && cell.includes(otherThan(this.given));
    if (!isForeign && leadingNumber.exec(cell)?.[0] === cell) {
      this.note(cell, line);
      return numberFrom(cell);
    }
    const [, separator, mark] = grouped.exec(cell) ?? [];
    if (!separator || (this.given && (separator === this.given || (mark ?? this.given) !== this.given)))
      return undefined;
    if (mark) this.certain.add(mark as Mark);
    return numberFrom(cell.replaceAll(separator, ""));
  }

  note(cell: string, line: number): void {
    const mark = cell.includes(",") ? "," : ".";
    if (this.given || this.certain.has(mark) || !cell.includes(mark)) return;
    if (!mayGroupThousands(cell.replace(".", ","))) this.certain.add(mark);
    else if (!this.doubtful.has(mark)) this.doubtful.set(mark, { cell, line });
  }

  refuseDoubtful(file: string, remedy: string): void {
    for (const [mark, { cell, line }] of this.doubtful) {
      if (this.certain.size > 0 ? this.certain.has(mark) : mark === this.usual) continue;
      throw new InputError(
        `${file}:${line}  The ${names[mark]} in ${quote(cell)} may be a decimal mark or a thousands separator. ${remedy}`,
      );
    }
  }
}
