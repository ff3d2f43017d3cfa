// The Thomas algorithm, a row at a time, so that a kernel can fuse the sweeps with its own loops and keep the factors
// of a matrix that does not change. There is no pivoting: the matrix should be diagonally dominant or positive definite.
import package::real::real;
import package::tridiagonal::row::Row;

// After elimination a row reads x[i] = offset + weight x[i+1]. `slack` is 1 - weight, found without subtracting.
struct Pivot { inverse: real, weight: real, slack: real }

// Stands before the first row, where it makes x[-1] a known value.
const FIRST_PIVOT = Pivot(0.0, 0.0, 1.0);

fn factor(row: Row, previous: Pivot) -> Pivot {
  let excess = row.excess + row.before * previous.slack;
  let inverse = 1.0 / (excess + row.after);
  return Pivot(inverse, row.after * inverse, excess * inverse);
}

// The row's offset. `scaled_rhs` and `scaled_before` have been multiplied by the pivot's inverse.
fn eliminate(scaled_rhs: real, scaled_before: real, previous_offset: real) -> real {
  return scaled_rhs + scaled_before * previous_offset;
}

fn substitute(offset: real, weight: real, next: real) -> real {
  return offset + weight * next;
}
