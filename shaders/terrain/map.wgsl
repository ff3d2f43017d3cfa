// What is known of each cell. Field f of a cell lies at f * MAP_STRIDE + cell, and cells count along the rows.
// One more cell follows the map's own: open level ground at its centre. Vectors are (east, north, up).
import constants::{MAP_COLUMNS, MAP_ROWS, MAP_STRIDE, MAP_BLOCK, FACET_SLOPE_EAST, FACET_SLOPE_NORTH, FACET_FLOOR, HORIZON_STEPS};
import package::math::elementary::{arctangent, tangent};
import package::real::{real, PI};

const LEVEL_CELL = MAP_COLUMNS * MAP_ROWS;
// Horizons are stored as whole multiples of this, in radians.
const HORIZON_UNIT = 0.5 * PI / HORIZON_STEPS;
// Heights below this are holes.
const DEEPEST_GROUND = -1e9;
// The tangent of a horizon where no terrain is in sight.
const NOTHING = -1e3;

@group(0) @binding(10) var<storage, read> facets: array<real>;

fn place(field: u32, cell: u32) -> u32 {
  return field * MAP_STRIDE + cell;
}

// For kernels dispatched over blocks of cells, without regard to rows.
fn cell_of(id: vec3u) -> u32 {
  return id.y * MAP_BLOCK + id.x;
}

fn slope_of(cell: u32) -> vec2<real> {
  return vec2(facets[place(FACET_SLOPE_EAST, cell)], facets[place(FACET_SLOPE_NORTH, cell)]);
}

// The tangent of the horizon that the world beyond the map makes: 0, or less from high ground on a curved body.
fn floor_of(cell: u32) -> real {
  return facets[place(FACET_FLOOR, cell)];
}

fn tangent_of(horizon: i32) -> real {
  return tangent(real(horizon) * HORIZON_UNIT);
}

// A facet as seen along one azimuth: the tangent of its own plane, and the cosine of its slope.
struct Section { rise: real, upright: real }

fn section_of(cell: u32, heading: vec2<real>) -> Section {
  let slope = slope_of(cell);
  return Section(dot(slope, heading), inverseSqrt(1.0 + dot(slope, slope)));
}

// The antiderivative of (2 cos ι cos e) de, at the elevation e whose tangent is t. Its change, averaged over azimuths,
// is the view factor of a band of the view (Schorghofer 2022, equation 5.22).
fn view_up_to(section: Section, t: real) -> real {
  return section.upright * ((t - section.rise) * t / (1.0 + t * t) - section.rise * arctangent(t));
}

// The band from the facet's own plane up to a horizon.
fn view_below(section: Section, horizon: real) -> real {
  return max(view_up_to(section, max(horizon, section.rise)) - view_up_to(section, section.rise), 0.0);
}
