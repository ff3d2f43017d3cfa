/** Parses expressions by precedence climbing. `-x^2` is `-(x^2)`, and `a^b^c` is `a^(b^c)`. */
import { quote } from "../../io/text.ts";
import { suggest, ValueProblem } from "../problem.ts";
import { call, type Expression, number } from "./expression.ts";
import { functions } from "./functions.ts";

const maxTokens = 2000;
const maxNesting = 100;

const binding: Record<string, number> = {
  "||": 1,
  "&&": 2,
  "<": 4,
  "<=": 4,
  ">": 4,
  ">=": 4,
  "==": 4,
  "!=": 4,
  "+": 5,
  "-": 5,
  "*": 6,
  "/": 6,
  "^": 8,
};
const notBinding = 3;
const signBinding = 7;
const spellings = new Map(
  Object.entries({
    "**": "^",
    "×": "*",
    "·": "*",
    "−": "-",
    "–": "-",
    "≤": "<=",
    "≥": ">=",
    π: "pi",
    and: "&&",
    or: "||",
    not: "!",
    ln: "log",
  }),
);
const token = /(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?|[\p{L}_][\p{L}\d_]*|\*\*|[<>=!]=|&&|\|\||\S/gu;

export function isName(text: string): boolean {
  return /^[\p{L}_][\p{L}\d_]*$/u.test(text) && !spellings.has(text) && text !== "pi" && text !== "__proto__";
}

class Parser {
  private readonly text: string;
  private readonly tokens: string[];
  private position = 0;
  private nesting = 0;

  constructor(text: string) {
    this.text = text;
    const plain = text.replace(/[⁻]?[⁰¹²³⁴-⁹]+/g, (power) => `^${power.normalize("NFKC")}`);
    this.tokens = (plain.match(token) ?? []).map((it) => spellings.get(it) ?? it);
    if (this.tokens.length > maxTokens)
      throw new ValueProblem(`has more than ${maxTokens} symbols. Use a table, or a simpler expression.`);
  }

  whole(): Expression {
    const expression = this.conditional();
    const extra = this.tokens[this.position];
    if (extra === undefined) return expression;
    const hint = /^[\p{L}\d(]/u.test(extra)
      ? "Write * to multiply; an expression holds no units."
      : "Remove it, or check the brackets.";
    throw this.problem(`${quote(extra)} is out of place. ${extra === "," ? "Use a point for decimals." : hint}`);
  }

  private problem(detail: string): ValueProblem {
    return new ValueProblem(`is ${quote(this.text)}, where ${detail}`);
  }

  private accept(symbol: string): boolean {
    const found = this.tokens[this.position] === symbol;
    if (found) this.position++;
    return found;
  }

  private expect(symbol: string): void {
    if (this.accept(symbol)) return;
    const found = this.tokens[this.position];
    throw this.problem(
      `"${symbol}" is missing ${found ? `before ${quote(found)}` : "at the end"}. Add it; to multiply, write *.`,
    );
  }

  private conditional(): Expression {
    const condition = this.binary(1);
    if (!this.accept("?")) return condition;
    const ifTrue = this.conditional();
    this.expect(":");
    return call("if", condition, ifTrue, this.conditional());
  }

  private binary(loosest: number): Expression {
    if (++this.nesting > maxNesting) throw new ValueProblem(`is nested more than ${maxNesting} deep. Simplify it.`);
    let left = this.operand();
    let compared: Expression | undefined;
    for (;;) {
      const symbol = this.tokens[this.position];
      if (!Object.hasOwn(binding, symbol) || binding[symbol] < loosest) break;
      this.position++;
      const right = this.binary(symbol === "^" ? signBinding : binding[symbol] + 1);
      // a < b < c means a < b and b < c.
      const compares = binding[symbol] === binding["<"];
      left = compares && compared ? call("&&", left, call(symbol, compared, right)) : call(symbol, left, right);
      compared = compares ? right : undefined;
    }
    this.nesting--;
    return left;
  }

  private operand(): Expression {
    const word = this.tokens[this.position++];
    if (word === "-") return call("unary -", this.binary(signBinding));
    if (word === "+") return this.binary(signBinding);
    if (word === "!") return call("!", this.binary(notBinding));
    if (word === "pi") return number(Math.PI);
    if (word === "(") {
      const inner = this.conditional();
      this.expect(")");
      return inner;
    }
    if (word === undefined) throw this.problem("a number or a name is missing at the end. Complete the expression.");
    if (/^\.?\d/.test(word)) return number(Number(word.replace(/d/i, "e")));
    if (!isName(word)) throw this.problem(`${quote(word)} is out of place. Put a number or a name there.`);
    return this.accept("(") ? this.application(word) : { kind: "name", name: word };
  }

  private application(word: string): Expression {
    const name = word === "pow" ? "^" : word;
    if (!Object.hasOwn(functions, name)) {
      throw this.problem(`${word} is not a function. ${suggest(word, Object.keys(functions).filter(isName))}`);
    }
    const args = [this.conditional()];
    while (this.accept(",")) args.push(this.conditional());
    this.expect(")");
    if ((name === "min" || name === "max") && args.length > 1) return args.reduce((a, b) => call(name, a, b));
    const { arity } = functions[name];
    if (args.length !== arity) throw this.problem(`${word} has ${args.length} arguments. Give it ${arity}.`);
    return call(name, ...args);
  }
}

export function parseExpression(text: string): Expression {
  return new Parser(text).whole();
}
