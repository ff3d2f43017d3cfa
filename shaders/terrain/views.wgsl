// Stores the horizons of one azimuth, and adds that azimuth's share to each cell's view factors.
import constants::{VIEW_LAND, VIEW_MAPPED, VIEW_SOLID_SKY};
import package::math::elementary::arctangent;
import package::real::real;
import package::terrain::map::{HORIZON_UNIT, LEVEL_CELL, NOTHING, cell_of, floor_of, place, section_of, tangent_of, view_below};

struct Azimuth { east: real, north: real, share: real }

@group(0) @binding(0) var<uniform> azimuth: Azimuth;
@group(0) @binding(1) var<storage, read> tangents: array<real>;
@group(0) @binding(2) var<storage, read_write> horizons: array<i32>;
@group(0) @binding(3) var<storage, read_write> views: array<real>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let cell = cell_of(id);
  if (cell >= LEVEL_CELL) { return; }
  let stored = i32(round(arctangent(min(tangents[cell], -NOTHING)) / HORIZON_UNIT));
  horizons[cell] = stored;
  let section = section_of(cell, vec2(azimuth.east, azimuth.north));
  let mapped = tangent_of(stored);
  let land = max(max(mapped, floor_of(cell)), section.rise);
  views[place(VIEW_MAPPED, cell)] += azimuth.share * view_below(section, mapped);
  views[place(VIEW_LAND, cell)] += azimuth.share * view_below(section, land);
  views[place(VIEW_SOLID_SKY, cell)] += azimuth.share * (1.0 - land * inverseSqrt(1.0 + land * land));
}
