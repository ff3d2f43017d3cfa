// Partial sums of x y, or with LARGEST the largest |x| / (absolute + relative |T|) with T from the field y.
// Each invocation takes every 64th slot of a block, and the host finishes.
import constants::BLOCK_SLOTS;
import package::grid::inputs::temperature;
import package::grid::lattice::{Cell, cell_in, load, slot_count};
import package::real::real;

struct Job { start: u32, blocks: u32, x: u32, y: u32, absolute: real, relative: real }
@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(3) var<storage, read_write> partials: array<real>;

@if(LARGEST) fn joined(total: real, cell: Cell, member: u32) -> real {
  return max(total, abs(load(job.x, cell)) / (job.absolute + job.relative * abs(temperature(job.y, cell, member))));
}
@else fn joined(total: real, cell: Cell, member: u32) -> real {
  return total + load(job.x, cell) * load(job.y, cell);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  var total: real = 0.0;
  let end = min((id.y + 1u) * BLOCK_SLOTS, slot_count());
  for (var row = id.y * BLOCK_SLOTS; row < end; row += 64u) {
    total = joined(joined(total, cell_in(row + id.x, 0u, id.z), id.z), cell_in(row + id.x, 1u, id.z), id.z);
  }
  partials[id.x + (job.start + 64u * (id.z * job.blocks + id.y))] = total;
}
