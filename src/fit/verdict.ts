/** As the result's flags count them. */
export const verdicts = ["determined", "on a bound", "undetermined", "ambiguous"] as const;
export type Verdict = (typeof verdicts)[number];
