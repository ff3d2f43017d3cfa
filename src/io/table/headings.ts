/** A column's name and its unit, from a heading as people write it. */

/** Units that mean nothing else at the end of a name, as `s` does in `T_s`. */
const telling = /^([^.]+?)[ _]([munpµμ]A|mV|degC|°C|°F|[kcmµμ]m|ms)$/;
const tellingAfterName = /^(time[ _](?=(?:s|min|h)$)|current[ _](?=A$)|potential[ _](?=V$))(.+)$/i;

/** Where the brackets that end a text open. */
function lastGroupOf(text: string): number {
  let depth = 0;
  for (let i = text.length - 1; i >= 0; i--) {
    depth += Number(")]".includes(text[i])) - Number("([".includes(text[i]));
    if (depth <= 0) return i < text.length - 1 ? i : -1;
  }
  return -1;
}

/** Without a potential's reference electrode, as in `E / V vs. Fc/Fc+`, `E (V vs. SCE)` and `E vs. Ag/AgCl (mV)`. */
function withoutReference(heading: string): string {
  const found = /(?: ?[([]| )(?:vs|versus)\b/i.exec(heading);
  if (!found) return heading;
  const [before, after] = [heading.slice(0, found.index), heading.slice(found.index)];
  if (/[([][^)\]]*$/.test(before)) return before + heading.slice(-1);
  const unit = /(?:[([] ?|[/,] ?| in )(m?V)[)\]]?$/.exec(after)?.[1];
  return unit ? `${before} (${unit})` : /\bm?V[)\]]?$/.test(before) ? before : heading;
}

/** `depth (cm)`, `depth [cm]`, `depth / cm` and `depth in cm` all give a name and a unit. */
export function splitHeading(given: string): { name: string; unit?: string } {
  const heading = withoutReference(
    given
      .replace(/[（）［］／]/g, (it) => it.normalize("NFKC"))
      .replace(/\s+/g, " ")
      .trim(),
  );
  const group = lastGroupOf(heading);
  const before = heading.slice(0, group).trim();
  const bracketed = group >= 0 &&
    !/\/.*\/$/.test(before) && [before.replace(/[/,]$/, ""), heading.slice(group + 1, -1)];
  const [name, unit] = bracketed || (/^([^/]+?)(?:\/| in )(.+)$/.exec(heading)?.slice(1) ?? [heading]);
  return { name: name.trim(), unit: unit?.trim() || undefined };
}

/** `Current, uA` and `current_uA`, where only knowing the units tells that the name has ended. */
export function splitAtUnit(
  heading: string,
  isUnit: (text: string) => boolean,
): { name: string; unit: string } | undefined {
  const text = withoutReference(heading.trim());
  const [, name, unit] =
    /^([^,([]+), ?([^\d\s].*)$/.exec(text) ?? telling.exec(text) ?? tellingAfterName.exec(text) ?? [];
  return unit && isUnit(unit) ? { name: name.replace(/[ _]$/, ""), unit } : undefined;
}
