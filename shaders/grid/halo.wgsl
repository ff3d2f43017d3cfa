// Copies the edge of one slab into the halo of the next.
import package::real::real;

struct Job { first: u32, count: u32, origin: u32, destination: u32 }
@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(1) var<storage, read_write> cells: array<real>;
@group(0) @binding(2) var<storage, read> other_cells: array<real>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let slot = job.first + id.x;
  if (slot < job.count) { cells[job.destination + slot] = other_cells[job.origin + slot]; }
}
