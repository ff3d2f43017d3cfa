/** Lowers WGSL statements, inlining every call. */
import type { BlockElem, ExpressionElem, FnElem, ForElem, GlobalVarElem, Statement, VarElem } from "wesl/core";
import { Unsupported } from "./builder.ts";
import { applyOperator, call, evaluate, initialValue, reference, resolveType } from "./expressions.ts";
import type { Region } from "./ir.ts";
import { declare, read, write } from "./places.ts";
import { located, moduleScope, nested, type Scope } from "./scope.ts";
import { coerce, concrete, type Place, scalar, typeOf, type Value } from "./values.ts";

export function inline(caller: Scope, callee: FnElem, args: Value[]): Value | undefined {
  const { builder } = caller;
  const outer = moduleScope(caller);
  if (args.length !== callee.params.length)
    throw new Unsupported(`This function takes ${callee.params.length} arguments.`);
  for (const [i, { name }] of callee.params.entries()) {
    const type = args[i].kind !== "pointer" && name.typeRef && resolveType(moduleScope(caller), name.typeRef);
    outer.locals.set(name.decl.ident.originalName, type ? coerce(builder, args[i], type) : args[i]);
  }
  const returnType = callee.returnType && resolveType(moduleScope(caller), callee.returnType);
  const result = returnType && declare(builder, returnType, undefined, builder.region);
  const region = builder.child();
  const scope = { ...outer, exits: { return: region }, result, returned: [] };

  builder.within(region, () => lowerBlock(scope, callee.body));
  builder.enter(region);
  // The value of a function's only return needs no variable, which keeps it constant or uniform if it was.
  return region.exits === 0 && scope.returned.length === 1 ? scope.returned[0] : result && read(builder, result);
}

export function declareVariable(scope: Scope, { name, init }: VarElem | GlobalVarElem, region: Region): Place {
  const value = init && initialValue(scope, name, init);
  const type = value ? concrete(typeOf(value)) : resolveType(scope, name.typeRef as ExpressionElem);
  return declare(scope.builder, type, value, region);
}

export function lowerBlock(scope: Scope, block: BlockElem): void {
  const inner = nested(scope);
  for (const statement of block.body) lowerStatement(inner, statement);
}

function lowerStatement(scope: Scope, statement: Statement): void {
  located(scope, statement, () => lowerUnlocated(scope, statement));
}

function lowerUnlocated(scope: Scope, statement: Statement): void {
  const { builder } = scope;
  switch (statement.kind) {
    case "block":
      lowerBlock(scope, statement);
      break;
    case "var":
      scope.locals.set(statement.name.decl.ident.originalName, declareVariable(scope, statement, builder.region));
      break;
    case "let":
    case "const": {
      const value = initialValue(scope, statement.name, statement.init as ExpressionElem);
      const keepsType = statement.kind === "const" || value.kind === "pointer";
      const typed = keepsType ? value : coerce(builder, value, concrete(typeOf(value)));
      scope.locals.set(statement.name.decl.ident.originalName, typed);
      break;
    }
    case "assign": {
      const target = statement.lhs.kind === "phony" ? undefined : reference(scope, statement.lhs);
      const symbol = statement.op.value.slice(0, -1);
      const old = target && symbol ? read(builder, target) : undefined;
      const value = evaluate(scope, statement.rhs);
      if (target) write(builder, target, old ? applyOperator(builder, symbol, old, value) : value);
      break;
    }
    case "increment":
    case "decrement": {
      const target = reference(scope, statement.target);
      const symbol = statement.kind === "increment" ? "+" : "-";
      write(
        builder,
        target,
        applyOperator(builder, symbol, read(builder, target), builder.constant("abstract-int", 1)),
      );
      break;
    }
    case "call":
      call(scope, statement.call);
      break;
    case "if":
      builder.branch(
        scalar(evaluate(scope, statement.condition)),
        () => lowerBlock(scope, statement.body),
        () => statement.else && lowerStatement(scope, statement.else),
      );
      break;
    case "for":
    case "while":
    case "loop":
      lowerLoop(scope, statement);
      break;
    case "return":
    case "break":
    case "continue": {
      if (statement.kind === "return" && statement.value && scope.result) {
        const value = coerce(builder, evaluate(scope, statement.value), typeOf(scope.result));
        scope.returned?.push(value);
        write(builder, scope.result, value);
      }
      const target = scope.exits[statement.kind];
      if (!target) throw new Unsupported(`There is no loop to ${statement.kind}.`);
      builder.exit(target);
      break;
    }
    case "empty":
      break;
    default:
      throw new Unsupported(`${statement.kind} is not supported on the CPU.`);
  }
}

function lowerLoop(
  outer: Scope,
  { init, condition, update, body }: Pick<ForElem, "init" | "condition" | "update" | "body">,
): void {
  const { builder } = outer;
  const loop = builder.child(true);
  const scope = nested(outer, { break: loop });
  // A counter is seen only by lanes still in the loop, so it can stay uniform although lanes leave at different times.
  if (init?.kind === "var") scope.locals.set(init.name.decl.ident.originalName, declareVariable(scope, init, loop));
  else if (init) lowerStatement(scope, init);
  builder.within(loop, () => {
    if (condition)
      builder.branch(builder.compute("not", [scalar(evaluate(scope, condition))]), () => builder.exit(loop));
    const iteration = builder.child();
    builder.within(iteration, () => lowerBlock(nested(scope, { continue: iteration }), body));
    builder.enter(iteration);
    if (update) lowerStatement(scope, update);
  });
  builder.enter(loop);
}
