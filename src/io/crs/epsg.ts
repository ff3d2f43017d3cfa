/** What we know of the EPSG register (IOGP, version 10.076): the common systems in full, and the unit of every one. */
import { type Projection, projectionOf, wgs84 } from "./crs.ts";

/**
 * By each unit's code: its metres, and the projected and vertical systems that use it. All others are in metres.
 * `a-b` is every code from a to b, and `a~b` every second one.
 */
const units: Record<number, [metres: number, systems: string]> = {
  9001: [1, ""],
  9002: [
    0.3048,
    `2222-2224 2251-2253 2256 2265-2266 2269-2270 2273 2280-2282 2867-2869 2896-2898 2901 2909-2910 2913-2914
    2921-2923 2992~2994 3080 3359~3361 3479~3483 3588~3590 3593 3605 3634~3636 3644~3648 3656 3676 3679 3682
    5588 5614 6128-6132 6141 6391 6405~6409 6494~6496 6499 6515 6545~6547 6557~6561 6570 6785~6863 6868
    6885~6887 7119-7127 8050-8051 8065-8068 8228 8312~8348 8897 20050`,
  ],
  9003: [
    0.30480060960121924,
    `2155 2194 2204 2225-2250 2254-2255 2257-2264 2267-2268 2271-2272 2274-2279 2283-2289 2870-2895 2899-2900
    2902-2908 2911-2912 2915-2920 2924-2930 2964-2968 3089~3091 3102 3363~3365 3404 3417-3438 3441-3446
    3451-3459 3485~3487 3490~3512 3515~3553 3560-3570 3582~3586 3598~3600 3608~3632 3640~3642 3650~3654
    3658~3664 3668~3674 3677 3680 3683 3686~3692 3696~3700 3728-3739 3753-3760 3991-3992 4217 4399-4413
    4418-4433 4438-4439 4455-4457 5623-5625 5646 5654-5655 5702 6200-6202 6358-6360 6411~6413 6416~6438
    6441~6479 6484~6492 6501~6507 6510 6517~6543 6549~6555 6563~6565 6568 6572~6578 6582~6590 6593~6609
    6612~6618 6625-6627 6633 6880 6923~6925 6966 6997 7057-7070 7128 7132 7258~7370 7587-7645 8035-8036
    8052-8053 8091~8093 8096~8172 8177 8180~8182 8185 8189 8193 8197 8200~8210 8213 8216 8220 8224~8226
    8380~8384 8387 8518-8529 8531~8533 8534-8536 8538-8540 9748-9749 26729-26760 26766-26787 26791-26799
    26801-26803 26811-26813 26847-26870 32001-32003 32005-32031 32033-32058 32064-32067 32074-32077 32099
    32164-32167 32664-32667`,
  ],
  9005: [0.3047972654, "2314 3407 5589 24100"],
  9031: [1.0000135965, "29371~29385"],
  9036: [1000.0, "22300"],
  9037: [0.9143917962, "5472"],
  9039: [0.201166195164, "2066 30200"],
  9040: [0.9143984146160287, "27291-27292"],
  9041: [0.3047994715386762, "29872"],
  9042: [20.116765121552632, "29871"],
  9062: [20.116782494375872, "24571"],
  9084: [0.9143985307444408, "24370-24374 24382"],
  9094: [0.3047997101815088, "2136 2159-2160"],
  9095: [0.3048007491, "5754"],
  9098: [0.201168, "3139-3140"],
  9301: [20.116756, "3167"],
};

export const metresInUnit = (code: number): number | undefined => units[code]?.[0];

export function unitOfSystem(code: number): number {
  const holds = (run: string) => {
    const [first, last = first] = run.split(/[-~]/).map(Number);
    return code >= first && code <= last && (!run.includes("~") || (code - first) % 2 === 0);
  };
  return Object.values(units).find(([, systems]) => systems.split(/\s+/).some(holds))?.[0] ?? 1;
}

const grs80 = { radius: 6378137, flattening: 1 / 298.257222101 };

interface Registered {
  radius: number;
  flattening: number;
  projection?: Projection;
}

/** The systems that elevation maps mostly come in. */
export function registered(code: number): Registered | undefined {
  const utm = (zone: number, figure: Registered, north = 0) => ({
    ...figure,
    projection: projectionOf("tmerc", { longitude: 6 * zone - 183, scale: 0.9996, east: 5e5, north }),
  });
  if (code > 32600 && code <= 32660) return utm(code - 32600, wgs84);
  if (code > 32700 && code <= 32760) return utm(code - 32700, wgs84, 1e7);
  if (code > 26900 && code <= 26923) return utm(code - 26900, grs80);
  if (code >= 25828 && code <= 25838) return utm(code - 25800, grs80);
  if (code === 3857) return { ...wgs84, flattening: 0, projection: projectionOf("merc", {}) };
  const [latitude, longitude] = { 3031: [-71, 0], 3413: [70, -45], 3995: [71, 0] }[code] ?? [];
  return latitude ? { ...wgs84, projection: projectionOf("polar", { latitude, longitude }) } : undefined;
}
