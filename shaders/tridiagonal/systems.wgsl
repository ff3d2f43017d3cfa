// The buffers of the two kernels that solve whole systems. Each overwrites the right-hand sides with the solutions,
// and uses the matrix as working space.
import package::real::real;
import package::tridiagonal::row::Row;

struct Shape { systems: u32, length: u32, first: u32, end: u32, substituting: u32 }

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<storage, read_write> befores: array<real>;
@group(0) @binding(2) var<storage, read_write> afters: array<real>;
@group(0) @binding(3) var<storage, read_write> excesses: array<real>;
@group(0) @binding(4) var<storage, read_write> values: array<real>;

fn row_at(at: u32) -> Row {
  return Row(befores[at], afters[at], excesses[at]);
}
