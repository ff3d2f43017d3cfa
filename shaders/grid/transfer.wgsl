// Moves a field between two levels of the multigrid. A coarse cell is one or two fine cells along each axis.
// Going down, it takes the sum of its children; with PROLONGING, a fine cell gains its parent's value.
import constants::{SHAPE_COLOUR_LENGTH, SHAPE_FIRST, SHAPE_HALO, SHAPE_SLOTS, SHAPE_STRIDES};
import package::grid::lattice::{cell_numbered, load, number_of, owns, size_along, store};
import package::real::real;

// Along `link_axis`, if it is below 3, only the last child counts: its link is the one that leaves the coarse cell.
struct Job { first: u32, first_row: u32, field: u32, out: u32, kept: real, link_axis: u32, tables: u32 }
@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(3) var<storage, read> other_cells: array<real>;
@group(0) @binding(4) var<storage, read> other_shape: array<u32>;
// For each axis, `tables` apart: each coarse cell's first child, or each fine cell's parent.
@group(0) @binding(5) var<storage, read> relatives: array<u32>;
// Likewise: how much a link weakens as the centres that it joins move apart.
@group(0) @binding(6) var<storage, read> weakenings: array<real>;

// Zero for a cell of another slab, which has its own dispatch.
fn other_value(x: u32, y: u32, z: u32, member: u32) -> real {
  let number = x + (y * other_shape[SHAPE_STRIDES + 1u] + z * other_shape[SHAPE_STRIDES + 2u]);
  let slot = (number >> 1u) - other_shape[SHAPE_FIRST];
  let start = other_shape[SHAPE_HALO] + member * other_shape[SHAPE_SLOTS];
  let at = slot + start + (2u * job.field + (number & 1u)) * other_shape[SHAPE_COLOUR_LENGTH];
  return select(0.0, other_cells[at], slot < other_shape[SHAPE_SLOTS]);
}

fn relative(axis: u32, index: u32) -> u32 {
  return relatives[index + axis * job.tables];
}

fn children(axis: u32, index: u32) -> vec2u {
  let last = relative(axis, index + 1u) - 1u;
  return vec2u(select(relative(axis, index), last, axis == job.link_axis), last);
}

@if(PROLONGING) fn gathered(x: u32, y: u32, z: u32, member: u32) -> real {
  return other_value(relative(0u, x), relative(1u, y), relative(2u, z), member);
}
@else fn gathered(x: u32, y: u32, z: u32, member: u32) -> real {
  let xs = children(0u, x);
  let ys = children(1u, y);
  let zs = children(2u, z);
  var sum: real = 0.0;
  for (var k = zs.x; k <= zs.y; k++) {
    for (var j = ys.x; j <= ys.y; j++) {
      sum += other_value(xs.x, j, k, member) + select(0.0, other_value(xs.y, j, k, member), xs.y > xs.x);
    }
  }
  if (job.link_axis > 2u) { return sum; }
  let index = select(select(x, y, job.link_axis == 1u), z, job.link_axis == 2u);
  return sum * weakenings[index + job.link_axis * job.tables];
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let x = job.first + id.x;
  let y = (job.first_row + id.y) % size_along(1u);
  let z = (job.first_row + id.y) / size_along(1u);
  let number = number_of(x, y, z);
  if (x >= size_along(0u) || !owns(number)) { return; }
  let cell = cell_numbered(number, id.z);
  store(job.out, cell, job.kept * load(job.out, cell) + gathered(x, y, z, id.z));
}
