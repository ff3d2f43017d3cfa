/** Ground materials by name: expressions of depth z and temperature T, and of the material's own keys. */
import { parseExpression } from "../scene/expression/parse.ts";

function material(
  keys: Record<string, number>,
  properties: { conductivity?: string; density: string; specificHeat: string },
) {
  return { keys, properties: Object.entries(properties).map(([name, text]) => [name, parseExpression(text)] as const) };
}

export const materials = {
  // Hayne et al. (2017).
  "lunar-regolith": material(
    { scaleHeight: 0.07 },
    {
      conductivity: "(0.0034 - 0.00266 * exp(-z / scaleHeight)) * (1 + 2.7 * (T / 350)^3)",
      density: "1800 - 700 * exp(-z / scaleHeight)",
      specificHeat: "-3.6125 + T * (2.7431 + T * (2.3616e-3 + T * (-1.234e-5 + T * 8.9093e-9)))",
    },
  ),
  // Grains of rock from 20 to 500 K (Schorghofer 2022). Their conductivity depends on how they lie, so it is left open.
  silicate: material(
    { porosity: 0.4 },
    { density: "2500 * (1 - porosity)", specificHeat: "8 * T - sqrt(T) * (34 + 0.2 * T)" },
  ),
  // Mergny and Schmidt (2024), equations 31, 33 and 35, with 567/T for solid ice (Klinger 1981). 5.93e-11 m is the
  // ratio of ice's surface energy to its shear modulus, and the scale height is that of compaction on Europa.
  "porous-ice": material(
    { porosity: 0.4, grainRadius: 1e-4, scaleHeight: 169 },
    {
      conductivity:
        "cbrt(5.93e-11 / 10 / grainRadius) / (1 + porosity / (1 - porosity) * exp(-z / scaleHeight)) * 567 / T",
      density: "917 / (1 + porosity / (1 - porosity) * exp(-z / scaleHeight))",
      specificHeat: "839",
    },
  ),
};

export const materialNames = Object.keys(materials) as [keyof typeof materials];
