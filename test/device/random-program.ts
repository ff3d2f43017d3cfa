/**
 * Seeded random kernels over the compiler's subset, each written twice: as WGSL, and as JavaScript that does the same
 * for one invocation. Reals stay small multiples of 1/4, so every device must give exactly the same numbers.
 */
import { range, seeded } from "../support/numbers.ts";

export const tableLength = 64;
export const outputsEach = 4;

/** A pair of texts. In a template, plain text goes to both and pairs go to their own side. */
function both(strings, ...parts) {
  const side = (name) => String.raw({ raw: strings }, ...parts.map((it) => it?.[name] ?? it));
  return { wgsl: side("wgsl"), js: side("js") };
}
const pair = (wgsl, js) => ({ wgsl, js });
const join = (pairs) => pair(pairs.map((it) => it.wgsl).join("\n"), pairs.map((it) => it.js).join("\n"));
const u = (n) => pair(`${n}u`, `${n}`);
const [LET, VAR] = [pair("let", "const"), pair("var", "let")];
const unsigned = (it) => pair(`(${it.wgsl})`, `((${it.js}) >>> 0)`);

export function randomProgram(seed) {
  const random = seeded(seed * 7919 + 13);
  const below = (n) => Math.floor(random() * n);
  const pick = (choices) => choices[below(choices.length)];
  let names = 0;

  function integer(scope, depth) {
    if (depth <= 0) return both`${pick(scope.integers)}`;
    const a = integer(scope, depth - 1);
    const b = () => integer(scope, below(depth));
    return pick([
      () => unsigned(both`${a} ${pick(["+", "-", "^", "&", "|"])} ${b()}`),
      () => unsigned(both`${a} + ${u(below(9))}`),
      (c = b()) => pair(`(${a.wgsl} * ${c.wgsl})`, `(Math.imul(${a.js}, ${c.js}) >>> 0)`),
      (c = both`(${b()} % ${u(7)} + ${u(1)})`) => unsigned(both`${a} ${pick(["/", "%"])} ${c}`),
      () => unsigned(both`${a} ${pick([both`<<`, pair(">>", ">>>")])} (${b()} % ${u(32)})`),
      (f = pick(["min", "max"])) => both`${pair(f, `Math.${f}`)}(${a}, ${b()})`,
      () => both`select(${a}, ${b()}, ${condition(scope, depth - 1)})`,
      () => both`table[${a} % ${u(tableLength)}]`,
      () => both`cells[${a} % ${u(5)}]`,
      () => pair(`u32(abs(i32(${a.wgsl}) >> 3u))`, `Math.abs((${a.js} | 0) >> 3)`),
      (x = real(scope, depth - 1)) => pair(`u32(i32(${x.wgsl}))`, `(Math.trunc(${x.js}) >>> 0)`),
      () => (scope.helpers.length > 0 ? both`${pick(scope.helpers)}(${a}, ${real(scope, 0)})` : a),
    ])();
  }

  function real(scope, depth) {
    if (depth <= 0) return both`${pick(scope.reals)}`;
    const a = real(scope, depth - 1);
    const b = () => real(scope, below(depth));
    return pick([
      () => both`(${a} ${pick(["+", "-"])} ${b()})`,
      () => both`clamp(${a} * floor(${b()}), -64.0, 64.0)`,
      () => both`${pick(["floor", "ceil", "trunc", "abs", "sign"])}(-(${a}))`,
      () => both`${pick(["min", "max"])}(${a}, ${b()})`,
      () => both`select(${a}, ${b()}, ${condition(scope, depth - 1)})`,
      () => both`(${pair("real", "")}(${integer(scope, depth - 1)} % ${u(64)}) * 0.25)`,
      () => both`weights[${integer(scope, depth - 1)} % ${u(tableLength)}]`,
      () => both`levels[${integer(scope, depth - 1)} % ${u(3)}]`,
    ])();
  }

  function condition(scope, depth) {
    const compare = pick(["<", "<=", ">", ">=", "==", "!="]);
    const simple = pick([
      () => both`(${integer(scope, depth)} % ${u(4)} ${compare} ${u(1 + below(2))})`,
      () => both`(${real(scope, depth)} ${compare} ${real(scope, 0)})`,
      (a = integer(scope, depth)) => pair(`(i32(${a.wgsl}) ${compare} 20i)`, `((${a.js} | 0) ${compare} 20)`),
    ])();
    return depth > 0 && random() < 0.4
      ? both`(!${simple} ${pick(["&&", "||"])} ${condition(scope, depth - 1)})`
      : simple;
  }

  const bounded = (scope) => both`clamp(${real(scope, 2)}, -64.0, 64.0)`;
  const withInteger = (scope, name) => ({ ...scope, integers: [...scope.integers, name] });

  function statement(scope, depth) {
    const name = `v${names++}`;
    const leave = () =>
      pick([scope.leave(scope), ...(scope.inLoop ? [both`break;`, both`continue;`, both`break;`] : [])]);
    const simple = [
      () => both`${pick(scope.assignable)} = ${integer(scope, 2)};`,
      () => both`x = ${bounded(scope)};`,
      () => {
        const text = both`${VAR} ${name} = ${integer(scope, below(2))};`;
        scope.integers = [...scope.integers, name];
        scope.assignable = [...scope.assignable, name];
        return text;
      },
      () => both`if (${condition(scope, 1)}) { ${leave()} }`,
    ];
    const effects = [
      () => both`cells[${integer(scope, 1)} % ${u(5)}] = ${integer(scope, 2)};`,
      () => both`levels[${integer(scope, 0)} % ${u(3)}] = ${bounded(scope)};`,
      () => both`out[(${integer(scope, 0)} % ${u(outputsEach)}) * params.count + id] = ${integer(scope, 1)};`,
      (a = integer(scope, 1), b = integer(scope, 1)) =>
        pair(`atomicAdd(&tally[${a.wgsl} % 4u], ${b.wgsl});`, `tally[${a.js} % 4] += ${b.js};`),
    ];
    const compound = [
      () => both`if (${condition(scope, 1)}) {\n${block(scope, depth - 1)}\n} else {\n${block(scope, depth - 1)}\n}`,
      () => both`if (${condition(scope, 0)}) {\n${block(scope, depth - 1)}\n${leave()}\n}`,
      () => both`${LET} ${name}_end = ${integer(scope, below(2))} % ${u(4)};
        for (${VAR} ${name} = ${u(0)}; ${name} < ${name}_end; ${name}++) {
        ${block({ ...withInteger(scope, name), inLoop: true }, depth - 1)}\n}`,
      () => both`for (${VAR} ${name} = ${u(0)}; ${name} < ${u(2)}; ${name}++) {
        ${block({ ...withInteger(scope, name), inLoop: true }, 0)}\n}`,
      () => both`${VAR} ${name} = ${u(0)};
        while (${name} < ${u(3)} && ${condition(scope, 0)}) { ${name}++;
        ${block({ ...withInteger(scope, name), inLoop: true }, depth - 1)}\n}
        a = ${unsigned(both`a + ${name}`)};`,
    ];
    return pick([...simple, ...(scope.hasEffects ? effects : []), ...(depth > 0 ? [...compound, ...compound] : [])])();
  }

  function block(outer, depth) {
    const scope = { ...outer };
    return join(range(2 + below(2), () => statement(scope, depth)));
  }

  const shared = { reals: ["x", "params.level"], assignable: ["a"], inLoop: false };
  const helpers = range(2, (i) => {
    const scope = {
      ...shared,
      integers: ["a", "given", "params.seed"],
      helpers: i ? ["helper0"] : [],
      leave: (it) => both`return ${integer(it, 1)};`,
    };
    const head = pair(`fn helper${i}(given: u32, start: real) -> u32`, `function helper${i}(given, start)`);
    return both`${head} { ${VAR} a = given; ${VAR} x = start;\n${block(scope, 1)}\nreturn a; }`;
  });
  const finish = both`out[id] = ${unsigned(both`out[id] + a + cells[1] + cells[4]`)}; result[id] = x + levels[2];`;
  const scope = {
    ...shared,
    integers: ["a", "b", "id", "params.seed", "params.count", "table[id]"],
    assignable: ["a", "b"],
    helpers: ["helper0", "helper1"],
    hasEffects: true,
    leave: () => both`${finish} return;`,
  };
  const body = both`${VAR} a = id; ${VAR} b = params.seed; ${VAR} x = weights[id];
    ${join(range(3, () => block(scope, 2)))}\n${finish}`;

  const wgsl = `import package::real::real;
    struct Params { count: u32, seed: u32, level: real }
    @group(0) @binding(0) var<uniform> params: Params;
    @group(0) @binding(1) var<storage, read> table: array<u32>;
    @group(0) @binding(2) var<storage, read> weights: array<real>;
    @group(0) @binding(3) var<storage, read_write> out: array<u32>;
    @group(0) @binding(4) var<storage, read_write> result: array<real>;
    @group(0) @binding(5) var<storage, read_write> tally: array<atomic<u32>>;
    var<private> cells: array<u32, 5>;
    var<private> levels: array<real, 3>;
    ${join(helpers).wgsl}
    @compute @workgroup_size(64) fn main(@builtin(global_invocation_id) invocation: vec3u) {
      let id = invocation.x;
      if (id >= params.count) { return; }
      ${body.wgsl}
    }`;
  const invoke = new Function(
    "id",
    "{ params, table, weights, out, result, tally }",
    `const { floor, ceil, trunc, abs, sign, min, max } = Math;
     const select = (no, yes, which) => (which ? yes : no), clamp = (x, low, high) => min(max(x, low), high);
     const cells = [0, 0, 0, 0, 0], levels = [0, 0, 0];
     ${join(helpers).js}\n${body.js}`,
  );
  return { wgsl, invoke };
}
