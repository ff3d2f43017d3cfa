/** A steady state exists only if something fixes the temperature of every connected piece. */
import { dependsOn } from "../../../scene/expression/expression.ts";
import { SceneProblem } from "../../../scene/problem.ts";
import { type Body, cellCount, directionsOf, forEachCell, indexOf } from "../body.ts";
import type { Geometry } from "./geometry.ts";
import { isZero } from "./laws.ts";
import { placeOf } from "./survey.ts";

export function checkAnchored(body: Body, { axes, laws, materials }: Geometry): void {
  const { shape } = body.topology;
  const reached = new Uint8Array(cellCount(shape));
  const waiting: number[] = [];
  const reach = (index: number) => {
    if (!reached[index]) waiting.push(index);
    reached[index] = 1;
  };
  const fixes = laws.map((it) => it.air !== undefined || (it.emissivity !== undefined && !isZero(it.emissivity)));
  const reacts = materials.map((it) => dependsOn(it.heating, "T"));
  for (const { cell, law } of body.faces) if (fixes[law]) reach(indexOf(shape, ...cell));
  forEachCell(shape, (i, j, k, index) => {
    if (body.material(i, j, k) < 0) reached[index] = 1;
    else if (body.loss(i, j, k) > 0 || body.radiance(i, j, k) > 0 || reacts[body.material(i, j, k)]) reach(index);
  });
  const isAnyFixed = waiting.length > 0;

  const strides = [1, shape[0], shape[0] * shape[1]];
  const directions = directionsOf(body.topology);
  for (let index = waiting.pop(); index !== undefined; index = waiting.pop()) {
    for (const { axis, step } of directions) {
      const position = Math.floor(index / strides[axis]) % shape[axis];
      if (position >= step) reach(index - step * strides[axis]);
      if (position + step < shape[axis]) reach(index + step * strides[axis]);
    }
  }
  forEachCell(shape, (i, j, k, index) => {
    if (reached[index]) return;
    const place = placeOf(axes, [body.centres[0][i], body.centres[1][j], body.centres[2][k]]);
    throw new SceneProblem(
      "time.until",
      `is steady, but nothing fixes the temperature${isAnyFixed ? ` of the piece at ${place}` : ""}. Give it a boundary with a temperature, air or an emissivity, or a lossRate.`,
    );
  });
}
