// One level of a maximum pyramid along an azimuth. At level k, each cell knows the highest point of the 2^k steps
// that start at it: its height, and how far on it lies. Distant terrain is read at a high level, so a ray takes
// log(length) taps and yet misses no peak. The kernel reads this level's taps, and builds the next level.
import constants::MAP_COLUMNS;
import package::real::real;
import package::terrain::map::{DEEPEST_GROUND, NOTHING, place};
import package::terrain::taps::{Tap, has_column, has_row, tangent_to, tap_at};

struct Level {
  // The tap at `end_tap` leads to the start of the following stretch.
  first_tap: u32,
  end_tap: u32,
  is_last: u32,
  curvature: real,
  reach: real,
}

@group(0) @binding(0) var<uniform> level: Level;
@group(0) @binding(1) var<storage, read> heights: array<real>;
@group(0) @binding(2) var<storage, read> peaks: array<real>;
@group(0) @binding(3) var<storage, read_write> next_peaks: array<real>;
@group(0) @binding(4) var<storage, read_write> tangents: array<real>;

struct Peak { height: real, distance: real }

// A spare row lies at each end of a level, so a tap beyond the map's side can be read and ignored without a branch.
fn padded(field: u32, cell: u32) -> u32 {
  return MAP_COLUMNS + place(field, cell);
}

fn between(field: u32, cell: u32, tap: Tap) -> real {
  let first = peaks[padded(field, cell + tap.first)];
  let second = peaks[padded(field, cell + tap.second)];
  return first * (1.0 - tap.weight) + second * tap.weight;
}

fn peak_at(cell: u32, tap: Tap) -> Peak {
  @if(FIRST_LEVEL) { return Peak(between(0u, cell, tap), tap.distance); }
  @else { return Peak(between(0u, cell, tap), tap.distance + between(1u, cell, tap)); }
}

fn build_next_level(cell: u32, id: vec3u) {
  var highest = Peak(peaks[padded(0u, cell)], peaks[padded(1u, cell)]);
  if (has_row(level.end_tap, id.y) && has_column(level.end_tap, id.x)) {
    let further = peak_at(cell, tap_at(level.end_tap));
    if (further.height > highest.height) { highest = further; }
  }
  next_peaks[padded(0u, cell)] = highest.height;
  next_peaks[padded(1u, cell)] = highest.distance;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= MAP_COLUMNS) { return; }
  let cell = id.y * MAP_COLUMNS + id.x;
  let own = heights[padded(0u, cell)];
  @if(FIRST_LEVEL) var highest: real = NOTHING;
  @else var highest = tangents[cell];
  for (var i = level.first_tap; i < level.end_tap; i++) {
    if (!has_row(i, id.y)) { continue; }
    let peak = peak_at(cell, tap_at(i));
    let tangent = tangent_to(peak.height - own, peak.distance, level.curvature);
    @if(CUT_OFF) let counts = has_column(i, id.x) & (peak.distance <= level.reach);
    @else let counts = has_column(i, id.x);
    highest = select(highest, tangent, (tangent > highest) & counts);
  }
  tangents[cell] = select(NOTHING, highest, own > DEEPEST_GROUND);
  if (level.is_last == 0u) { build_next_level(cell, id); }
}
