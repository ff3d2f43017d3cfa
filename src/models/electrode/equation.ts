/** Reads a reaction as a chemist types it: `Fe3+ + e- = Fe2+`, `2 R -> P`, `O+2e<=>R`. */
import { quote } from "../../io/text.ts";
import { suggest, ValueProblem } from "../../scene/problem.ts";

export interface Equation {
  /** Names, each as often as its coefficient says. */
  left: string[];
  right: string[];
  /** Taken up from left to right: negative for an oxidation. */
  electrons: number;
  reversible: boolean;
}

export const electronNames = ["e", "e-", "e⁻"];
const arrow = /<=>|<->|⇌|⇄|↔|=>|->|→|=/g;
const oneWayArrows = ["=>", "->", "→"];
const largestCoefficient = 12;
const longestEquation = 1000;
const example = "Write it like O + e = R, or 2 R -> P.";

interface Term {
  name: string;
  count: number;
  /** What follows it. */
  rest: string;
}

/** Names may hold signs and start with digits, so the longest one that ends where a term can end is taken. */
function firstTerm(text: string, names: string[]): Term | undefined {
  const [prefix = "", digits = "1"] = /^(\d+)\s*\*?\s*/.exec(text) ?? [];
  const readings = [
    { count: 1, body: text },
    { count: Number(digits), body: text.slice(prefix.length) },
  ];
  return readings
    .flatMap(({ count, body }) =>
      names.filter((it) => body.startsWith(it)).map((name) => ({ name, count, rest: body.slice(name.length).trim() })),
    )
    .find(({ rest }) => /^(?:$|[+-]\s*[^\s+-])/.test(rest));
}

function unreadable(equation: string, text: string, species: string[]): ValueProblem {
  const [word] = text.replace(/^\d+\s*/, "").split(/\s|\+(?=[^\s+])/);
  if (!/^[\p{L}[(]/u.test(word) || species.includes(word) || electronNames.includes(word))
    return new ValueProblem(`is ${quote(equation)}, which cannot be read at ${quote(text)}. ${example}`);
  const remedy = species.length > 0 ? `${suggest(word, species)} Or add` : "Add";
  return new ValueProblem(`uses the unknown species ${quote(word)}. ${remedy} it under species.`);
}

function readSide(equation: string, side: string, species: string[]): { names: string[]; electrons: number } {
  const known = [...species, ...electronNames].sort((a, b) => b.length - a.length);
  const read = { names: [] as string[], electrons: 0 };
  for (let text = side.trim(), sign = 1; text; ) {
    const term = firstTerm(text, known);
    if (!term) throw unreadable(equation, text, species);
    if (term.count < 1 || term.count > largestCoefficient)
      throw new ValueProblem(`has the coefficient ${term.count}. Use a whole number from 1 to ${largestCoefficient}.`);
    if (electronNames.includes(term.name)) read.electrons += sign * term.count;
    else if (sign < 0) throw new ValueProblem(`subtracts ${term.name}. Move it to the other side.`);
    else read.names.push(...Array<string>(term.count).fill(term.name));
    sign = term.rest.startsWith("-") ? -1 : 1;
    text = term.rest.slice(1).trim();
  }
  if (read.names.length === 0) throw new ValueProblem(`is ${quote(equation)}, with no species on one side. ${example}`);
  return read;
}

export function parseEquation(text: string, species: string[]): Equation {
  if (text.length > longestEquation) throw new ValueProblem(`is longer than ${longestEquation} characters. ${example}`);
  const arrows = text.match(arrow) ?? [];
  if (arrows.length !== 1) throw new ValueProblem(`is ${quote(text)}, but needs exactly one = or ->. ${example}`);
  const [left, right] = text.split(arrow).map((side) => readSide(text, side, species));
  if (left.names.toSorted().join() === right.names.toSorted().join())
    throw new ValueProblem(`is ${quote(text)}, with the same species on both sides. Give the product its own name.`);
  return {
    left: left.names,
    right: right.names,
    electrons: left.electrons - right.electrons,
    reversible: !oneWayArrows.includes(arrows[0]),
  };
}
