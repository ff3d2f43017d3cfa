// The practical limit: the baseline's scheme in f32, 32 columns at once for the compiler to vectorise, with the
// factors kept from step to step. Usage and output as baseline.c.
#include "column.h"

enum { LANES = 32 };
typedef float Lanes[LANES] __attribute__((aligned(64)));
#define EACH_LANE for (int l = 0; l < LANES; l++)

static double run_columns(int first, int columns, int days) {
  static Lanes storing[NODES], inverse[NODES], weight[NODES], T[NODES], offset[NODES];
  Lanes admittance, noon, carried, x;
  double capacity[NODES], conductance[NODES];
  make_ground(capacity, conductance);
  EACH_LANE {
    double below = 0;
    for (int i = NODES - 1; i > 0; i--) {
      const double excess = 2 * capacity[i] / STEP + below;
      storing[i][l] = 2 * capacity[i] / STEP;
      inverse[i][l] = 1 / (excess + conductance[i - 1]);
      weight[i][l] = conductance[i - 1] * inverse[i][l];
      below = weight[i][l] * excess;
      T[i][l] = START;
    }
    storing[0][l] = 2 * capacity[0] / STEP;
    admittance[l] = storing[0][l] + below;
    noon[l] = cos(latitude_of(first + l, columns));
    T[0][l] = START;
  }
  // Crank-Nicolson as a backward Euler half step to x, and an extrapolation.
  for (long n = 0; n < (long)days * STEPS_PER_DAY; n++) {
    const float equator = absorbed(0, n);
    EACH_LANE carried[l] = HEAT_FLOW;
    for (int i = NODES - 1; i > 0; i--) EACH_LANE {
      const float rhs = storing[i][l] * T[i][l] + carried[l];
      offset[i][l] = rhs * inverse[i][l];
      carried[l] = rhs * weight[i][l];
    }
    EACH_LANE {
      const float old = T[0][l], radiating = (float)EMISSION * old * old * old;
      x[l] = (storing[0][l] * old + carried[l] + equator * noon[l] + 3 * radiating * old) / (admittance[l] + 4 * radiating);
      T[0][l] = 2 * x[l] - old;
    }
    for (int i = 1; i < NODES; i++) EACH_LANE {
      x[l] = offset[i][l] + weight[i][l] * x[l];
      T[i][l] = 2 * x[l] - T[i][l];
    }
  }
  double sum = 0;
  EACH_LANE sum += T[0][l];
  return sum;
}

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  const int columns = atoi(argv[1]), days = atoi(argv[2]);
  double sum = 0;
  for (int first = 0; first < columns; first += LANES) sum += run_columns(first, columns, days);
  report(columns, days, sum / columns);
}
