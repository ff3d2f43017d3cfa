// The scalar baseline: one Crank-Nicolson column in f64 under a radiating surface, with a textbook Thomas solve at
// every step. Usage: baseline COLUMNS DAYS. Prints CPU nanoseconds per node-step, then a temperature as a check.
#include "column.h"

static double run_column(double latitude, int days) {
  double capacity[NODES], conductance[NODES], T[NODES];
  double lower[NODES], diagonal[NODES], upper[NODES], rhs[NODES], ratio[NODES];
  make_ground(capacity, conductance);
  for (int i = 0; i < NODES; i++) {
    T[i] = START;
    lower[i] = i > 0 ? -conductance[i - 1] / 2 : 0;
    upper[i] = -conductance[i] / 2;
    diagonal[i] = capacity[i] / STEP - lower[i] - upper[i];
  }
  const double surface_diagonal = diagonal[0];
  for (long n = 0; n < (long)days * STEPS_PER_DAY; n++) {
    const double radiating = EMISSION * T[0] * T[0] * T[0];
    diagonal[0] = surface_diagonal + 2 * radiating;
    rhs[0] = capacity[0] / STEP * T[0] - upper[0] * (T[1] - T[0]) + absorbed(latitude, n) + radiating * T[0];
    for (int i = 1; i < NODES - 1; i++) {
      rhs[i] = capacity[i] * (1 / STEP) * T[i] - lower[i] * (T[i - 1] - T[i]) - upper[i] * (T[i + 1] - T[i]);
    }
    rhs[NODES - 1] = capacity[NODES - 1] / STEP * T[NODES - 1] - lower[NODES - 1] * (T[NODES - 2] - T[NODES - 1]) + HEAT_FLOW;

    double pivot = diagonal[0];
    T[0] = rhs[0] / pivot;
    for (int i = 1; i < NODES; i++) {
      ratio[i] = upper[i - 1] / pivot;
      pivot = diagonal[i] - lower[i] * ratio[i];
      T[i] = (rhs[i] - lower[i] * T[i - 1]) / pivot;
    }
    for (int i = NODES - 2; i >= 0; i--) T[i] -= ratio[i + 1] * T[i + 1];
  }
  return T[0];
}

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  const int columns = atoi(argv[1]), days = atoi(argv[2]);
  double sum = 0;
  for (int column = 0; column < columns; column++) sum += run_column(latitude_of(column, columns), days);
  report(columns, days, sum / columns);
}
