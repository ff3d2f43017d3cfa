/** wesl's parser groups `a && b * c < d` as `(a && b * c) < d`, so chains of operators are regrouped here. */
import type { BinaryExpression, BinaryOperator, ExpressionElem } from "wesl/core";

const loosestFirst = ["||", "&&", "|", "^", "&", "== != < <= > >=", "<< >>", "+ -", "* / %"].map((it) => it.split(" "));

function binding({ value }: BinaryOperator): number {
  return loosestFirst.findIndex((level) => level.includes(value));
}

/** The same chain, rotated wherever a left operand binds more loosely than its parent. */
export function regroup(expression: BinaryExpression): BinaryExpression {
  const [left, right] = [expression.left, expression.right].map(
    (it): ExpressionElem => (it.kind === "binary-expression" ? regroup(it) : it),
  );
  if (left.kind === "binary-expression" && binding(left.operator) < binding(expression.operator)) {
    return { ...left, right: regroup({ ...expression, left: left.right, right }) };
  }
  return { ...expression, left, right };
}
