/** Ground that may be a sphere, measured per area of its surface. */

/** The area that conducts between two depths. */
export const areaBetween = (top: number, bottom: number, radius = Infinity) =>
  (1 - top / radius) * (1 - bottom / radius);

/** The volume between two depths, m. */
export const volumeBetween = (top: number, bottom: number, radius = Infinity) =>
  (bottom - top) * (areaBetween(top, bottom, radius) + ((bottom - top) / radius) ** 2 / 3);
