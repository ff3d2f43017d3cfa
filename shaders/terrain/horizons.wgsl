// One level of a maximum pyramid along an azimuth. At level k, each cell knows the highest point of the 2^k steps
// that start at it: its height, and how far on it lies. Distant terrain is read at a high level, so a ray takes
// log(length) taps and yet misses no peak. The kernel reads this level's taps, and builds the next level.
import constants::{MAP_COLUMNS, MAP_ROWS};
import package::real::real;
import package::terrain::map::{DEEPEST_GROUND, NOTHING, place};
import package::terrain::taps::{Tap, has_column, has_row, shifted, tangent_to, tap_at};

struct Level {
  // The tap at `end_tap` leads to the start of the following stretch.
  first_tap: u32,
  end_tap: u32,
  is_first: u32,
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

fn between(field: u32, cell: u32, tap: Tap) -> real {
  let first = peaks[place(field, shifted(cell, tap.first))];
  let second = peaks[place(field, shifted(cell, tap.second))];
  return first * (1.0 - tap.weight) + second * tap.weight;
}

fn peak_at(cell: u32, tap: Tap) -> Peak {
  return Peak(between(0u, cell, tap), tap.distance + between(1u, cell, tap));
}

fn build_next_level(cell: u32, id: vec3u) {
  var highest = Peak(peaks[place(0u, cell)], peaks[place(1u, cell)]);
  let leap = tap_at(level.end_tap);
  if (has_row(leap, id.y) && has_column(leap, id.x)) {
    let further = peak_at(cell, leap);
    if (further.height > highest.height) { highest = further; }
  }
  next_peaks[place(0u, cell)] = highest.height;
  next_peaks[place(1u, cell)] = highest.distance;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= MAP_COLUMNS) { return; }
  let cell = id.y * MAP_COLUMNS + id.x;
  let own = heights[cell];
  var highest = select(tangents[cell], NOTHING, level.is_first == 1u);
  for (var i = level.first_tap; i < level.end_tap; i++) {
    let tap = tap_at(i);
    if (has_row(tap, id.y)) {
      if (has_column(tap, id.x)) {
        let peak = peak_at(cell, tap);
        let tangent = tangent_to(peak.height - own, peak.distance, level.curvature);
        highest = max(highest, select(NOTHING, tangent, peak.distance <= level.reach));
      }
    }
  }
  tangents[cell] = select(NOTHING, highest, own > DEEPEST_GROUND);
  if (level.is_last == 0u) { build_next_level(cell, id); }
}
