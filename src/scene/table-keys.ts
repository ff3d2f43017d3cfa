/** The keys beside a table's `file` that settle what the file leaves open. */
import * as z from "zod";
import { delimiters, type TableOptions } from "../io/table/table.ts";

export const columnKey = z.union([z.string(), z.int().min(1)]);

export const tableKeys = {
  encoding: z
    .string()
    .optional()
    .describe("Such as windows-1251 or shift_jis. UTF-8, UTF-16 and Windows-1252 are found."),
  delimiter: z
    .enum(Object.keys(delimiters) as (keyof typeof delimiters)[])
    .optional()
    .describe("Between columns. By default it is found."),
  decimal: z.enum(["point", "comma"]).optional().describe("The other mark then separates thousands."),
  dates: z
    .enum(["day-first", "month-first"])
    .optional()
    .describe("The order within a date, where the file leaves it open."),
  skipLines: z.int().min(0).optional().describe("Lines to ignore at the top."),
  sheet: columnKey.optional().describe("Of a workbook, by name or counted from 1."),
};

export function tableOptionsIn({ encoding, delimiter, decimal, dates, skipLines, sheet }: TableOptions): TableOptions {
  return { encoding, delimiter, decimal, dates, skipLines, sheet };
}
