// One row of a tridiagonal system, written as a node of a conduction network:
//
//   excess x[i] + before (x[i] - x[i-1]) + after (x[i] - x[i+1]) = right-hand side
//
// So lower = -before, upper = -after, and `excess` is the row's sum. Any matrix can be written this way. For
// diffusion all three are positive, and the solvers then only add: nothing cancels, however thin a cell is.
import package::real::real;

struct Row { before: real, after: real, excess: real }

fn diagonal(row: Row) -> real {
  return row.before + row.after + row.excess;
}
