/** Names in force while a function is being inlined. */
import type { FnElem } from "wesl/core";
import type { Shader } from "../../shader.ts";
import { type Builder, Unsupported } from "./builder.ts";
import type { Region } from "./ir.ts";
import type { Place, Value } from "./values.ts";

export interface Scope {
  readonly builder: Builder;
  readonly shader: Shader;
  /** Module-scope variables, and the constants evaluated so far. */
  readonly globals: Map<string, Value | Place>;
  readonly locals: Map<string, Value | Place>;
  /** The module scope of `shaders/math/elementary.wgsl`, which supplies `exp`, `sin` and their kin. */
  elementary(): Scope;
  inline(scope: Scope, callee: FnElem, args: Value[]): Value | undefined;
  /** Where `break`, `continue` and `return` lead. */
  readonly exits: { break?: Region; continue?: Region; return?: Region };
  /** The function's result variable, and the value of each `return` so far. */
  readonly result?: Place;
  readonly returned?: Value[];
}

export function nested(scope: Scope, exits: Scope["exits"] = {}): Scope {
  return { ...scope, locals: new Map(scope.locals), exits: { ...scope.exits, ...exits } };
}

export function moduleScope(scope: Scope): Scope {
  return { ...scope, locals: new Map(), exits: {}, result: undefined };
}

/** Gives anything unsupported the file and line of `element`. */
export function located<T>(scope: Scope, element: { start: number }, lower: () => T): T {
  try {
    return lower();
  } catch (error) {
    throw error instanceof Unsupported ? scope.shader.errorAt(element, error.message) : error;
  }
}
