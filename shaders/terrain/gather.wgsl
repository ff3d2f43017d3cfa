// One bounce: what arrives at a cell is its view of the land times the mean of what leaves the cells on its sightlines.
import constants::{RAYS, RAY_GROUP, VIEW_MAPPED};
import package::real::real;
import package::terrain::exchange::{arriving, leaving, views};
import package::terrain::map::place;
import package::terrain::rays::ray_place;

struct Band { first_cell: u32, end_cell: u32 }

@group(0) @binding(0) var<uniform> band: Band;
@group(0) @binding(1) var<storage, read> rays: array<u32>;

@compute @workgroup_size(RAY_GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let group = id.y * RAY_GROUP;
  let cell = band.first_cell + group + id.x;
  if (cell >= band.end_cell) { return; }
  let view = views[place(VIEW_MAPPED, cell)];
  if (view == 0.0) { return; }
  var sum = vec2<real>(0.0);
  for (var ray = 0u; ray < RAYS; ray++) {
    let met = 2u * rays[ray_place(group, ray) + id.x];
    sum += vec2(leaving[met], leaving[met + 1u]);
  }
  arriving[place(0u, cell)] = sum.x * (view / RAYS);
  arriving[place(1u, cell)] = sum.y * (view / RAYS);
}
