// The practical limit: heterogeneous leapfrog-hopscotch in f32, with the colours stored apart so that the compiler
// vectorises the stage, and each cell's response (τ/C)/(1 + r/2) stored, so that it needs no division.
// Usage: hopscotch DIMENSIONS SIDE STEPS. Prints CPU nanoseconds per cell update, then a check.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

typedef struct { float *u, *response, *link[3]; } Colour;

static float *filled(long slots, long halo, float low, float width) {
  float *values = calloc(slots + 2 * halo, sizeof(float));
  for (long i = 0; i < slots; i++) values[halo + i] = low + width * rand() / RAND_MAX;
  return values + halo;
}

// `next` is 1 for the colour whose neighbour along x lies in the following slot.
static inline void stage(int dimensions, long slots, const long *reach, Colour own, Colour other, long next) {
#pragma GCC ivdep
  for (long i = 0; i < slots; i++) {
    float flow = 0;
#pragma GCC unroll 3
    for (int axis = 0; axis < dimensions; axis++) {
      const long above = i + next + reach[axis], below = i + next - reach[axis] - 1;
      flow += own.link[axis][i] * (other.u[above] - own.u[i]) + other.link[axis][below] * (other.u[below] - own.u[i]);
    }
    own.u[i] += own.response[i] * flow;
  }
}

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  const int dimensions = atoi(argv[1]), steps = atoi(argv[3]);
  const long side = atol(argv[2]), row = side | 1, reach[3] = {0, row / 2, row * row / 2};
  const long halo = reach[dimensions - 1] + 16, slots = side * (dimensions == 2 ? row : row * row) / 2;
  Colour colours[2];
  for (int c = 0; c < 2; c++) {
    colours[c] = (Colour){filled(slots, halo, 1, 1), filled(slots, halo, 0.02f, 0.1f)};
    for (int axis = 0; axis < dimensions; axis++) colours[c].link[axis] = filled(slots, halo, 0.1f, 1);
  }
  const clock_t start = clock();
  for (int n = 0; n < 2 * steps; n++) {
    if (dimensions == 2) stage(2, slots, reach, colours[n % 2], colours[1 - n % 2], n % 2);
    else stage(3, slots, reach, colours[n % 2], colours[1 - n % 2], n % 2);
  }
  const double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
  printf("%g %g\n", 1e9 * seconds / steps / side / side / (dimensions == 2 ? 1 : side), colours[0].u[slots / 2]);
}
