/** Rows as indented lines, with their columns lined up. */
export function aligned(rows: string[][]): string {
  const width = (row: string[], i: number) => (i < row.length - 1 ? row[i].length : 0);
  const widths = rows[0]?.map((_, i) => Math.max(...rows.map((row) => width(row, i)))) ?? [];
  return rows.map((row) => `  ${row.map((cell, i) => cell.padEnd(widths[i])).join("  ")}`.trimEnd()).join("\n");
}
