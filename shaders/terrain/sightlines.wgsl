// Traces the sightlines of one azimuth, which gets as many as its share of the cell's view of the land.
// They are stratified in elevation, so one walk outward meets them all, from the lowest up.
import constants::{MAP_COLUMNS, RAYS, VIEW_MAPPED};
import package::real::real;
import package::terrain::map::{DEEPEST_GROUND, LEVEL_CELL, Section, place, section_of, tangent_of, view_below, view_up_to};
import package::terrain::rays::ray_place;
import package::terrain::taps::{has_column, has_row, tangent_to, tap_at};

struct Walk {
  first_cell: u32,
  end_cell: u32,
  taps: u32,
  east: real,
  north: real,
  // Cells crossed in a metre.
  columns: real,
  rows: real,
  share: real,
  phase: real,
  curvature: real,
}

@group(0) @binding(0) var<uniform> walk: Walk;
@group(0) @binding(1) var<storage, read> heights: array<real>;
@group(0) @binding(2) var<storage, read> horizons: array<i32>;
@group(0) @binding(3) var<storage, read> views: array<real>;
// The view that earlier azimuths have covered.
@group(0) @binding(4) var<storage, read_write> swept: array<real>;
@group(0) @binding(5) var<storage, read_write> rays: array<u32>;

// The rays from `next` up to `end` are still to be placed. They lie `spacing` apart in the view, from `level`.
struct Fan { next: u32, end: u32, level: real, spacing: real }

// The highest point so far.
struct Crest { cell: u32, tangent: real, level: real }

fn fan_of(cell: u32, id: vec2u, section: Section) -> Fan {
  let view = view_below(section, tangent_of(horizons[cell]));
  let covered = vec2(swept[cell], swept[cell] + walk.share * view);
  swept[cell] = covered.y;
  let ends = min(floor(covered * (RAYS / max(views[place(VIEW_MAPPED, cell)], 1e-20)) + 0.5), vec2<real>(RAYS));
  let spacing = view / max(ends.y - ends.x, 1.0);
  // A low-discrepancy shift (the R2 sequence), so that the errors of neighbours and of azimuths cancel.
  let shift = fract(walk.phase + 0.7548777 * real(id.x % 256u) + 0.5698403 * real(id.y % 256u));
  return Fan(u32(ends.x), u32(ends.y), view_up_to(section, section.rise) + shift * spacing, spacing);
}

// A facet is plane, so it cannot see itself. Such a sightline ends on the level cell, which sends nothing.
fn cell_along(cell: u32, distance: real, otherwise: u32) -> u32 {
  let met = cell + u32(i32(round(distance * walk.rows)) * MAP_COLUMNS + i32(round(distance * walk.columns)));
  if (met == cell) { return LEVEL_CELL; }
  return select(otherwise, met, heights[met] > DEEPEST_GROUND);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = walk.first_cell / MAP_COLUMNS + id.y;
  let cell = row * MAP_COLUMNS + id.x;
  if (id.x >= MAP_COLUMNS || cell < walk.first_cell || cell >= walk.end_cell) { return; }
  let own = heights[cell];
  if (own < DEEPEST_GROUND) { return; }
  let section = section_of(cell, vec2(walk.east, walk.north));
  var fan = fan_of(cell, vec2(id.x, row), section);
  if (fan.next == fan.end) { return; }
  var crest = Crest(LEVEL_CELL, section.rise, view_up_to(section, section.rise));
  for (var i = 0u; i < walk.taps; i++) {
    let tap = tap_at(i);
    if (has_row(i, row) && has_column(i, id.x) && fan.next < fan.end) {
      let first = cell + tap.first;
      let height = heights[first] * (1.0 - tap.weight) + heights[cell + tap.second] * tap.weight;
      let tangent = tangent_to(height - own, tap.distance, walk.curvature);
      if (tangent > crest.tangent) {
        let level = view_up_to(section, tangent);
        let nearer = select(0.0, tap_at(max(i, 1u) - 1u).distance, i > 0u);
        while (fan.next < fan.end && fan.level < level) {
          // On evenly curved ground the view grows with the area passed.
          let share = saturate((fan.level - crest.level) / max(level - crest.level, 1e-20));
          let distance = sqrt(mix(nearer * nearer, tap.distance * tap.distance, share));
          rays[ray_place(cell - walk.first_cell, fan.next)] = cell_along(cell, distance, first);
          fan.next++;
          fan.level += fan.spacing;
        }
        crest = Crest(first, tangent, level);
      }
    }
  }
  // The horizon may be a peak between two taps.
  for (; fan.next < fan.end; fan.next++) { rays[ray_place(cell - walk.first_cell, fan.next)] = crest.cell; }
}
