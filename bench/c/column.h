// The lunar column that both C programs solve: that of scenes/moon-slopes.yaml, on level ground.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { NODES = 60, STEPS_PER_DAY = 96 };
#define STEP (29.53 * 86400 / STEPS_PER_DAY)
#define EMISSION (0.95 * 5.670374419e-8)
#define HEAT_FLOW 0.018
#define START 220.0

static void make_ground(double *capacity, double *conductance) {
  const double per_volume = 9e5, conductivity = 55.0 * 55.0 / per_volume, growth = 1.04;
  double spacing = 0.8 * (growth - 1) / (pow(growth, NODES - 1) - 1);
  capacity[0] = conductance[NODES - 1] = 0;
  for (int i = 0; i < NODES - 1; i++, spacing *= growth) {
    conductance[i] = conductivity / spacing;
    capacity[i] += capacity[i + 1] = per_volume * spacing / 2;
  }
}

static double latitude_of(int column, int columns) {
  return 1.48 * (column + 0.5) / columns;
}

// In the middle of step n.
static double absorbed(double latitude, long n) {
  return 0.88 * 1365 * fmax(cos(latitude) * cos(2 * M_PI * (n % STEPS_PER_DAY + 0.5) / STEPS_PER_DAY), 0);
}

static void report(int columns, int days, double temperature) {
  const double seconds = (double)clock() / CLOCKS_PER_SEC;
  printf("%g %g\n", 1e9 * seconds / columns / days / STEPS_PER_DAY / NODES, temperature);
}
