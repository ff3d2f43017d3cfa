// The disk kernel's algorithm in scalar f32: the same grid, steps, sub-step cycles and Thomas solves, one sweep after
// another. It runs every STRIDE-th member of scenes/microdisk-sweep.yaml. Usage: disk STRIDE.
// Prints CPU milliseconds per sweep, then the first member's peak current in nA as a check.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { RINGS = 16, SHELLS = 24, SPECIES = 2, SIDE = 32 };
static const double RADIUS = 5e-6, DIFFUSIVITY = 1e-9, F = 96485.33212, F_OVER_RT = 38.921744, VERTEX = 0.25;
static const float D[SPECIES] = {1, 0.8f}, TRICKLE = 1e-15f;

static float width[RINGS], area[RINGS], ring_moment[RINGS], face[RINGS + 1];
static float thickness[SHELLS], shell_moment[SHELLS], link[SHELLS + 1];
// With a border of zeros, which no conductance reaches.
static float u[SPECIES][SHELLS + 2][RINGS + 2], x[SPECIES][SHELLS][RINGS], inflow[SPECIES][RINGS];

static void make_grid(double knee, double reach) {
  const double step = M_PI / (2 * RINGS), span = log1p(reach / knee) / SHELLS;
  for (int i = 0; i < RINGS; i++) {
    const double near = sin(i * step), far = sin((i + 1) * step);
    width[i] = far - near;
    area[i] = (far * far - near * near) / 2;
    ring_moment[i] = area[i] * area[i] / width[i];
    face[i] = i > 0 ? cos(i * step) / step : 0;
    for (int s = 0; s < SPECIES; s++) {
      inflow[s][i] = 0;
      for (int j = 0; j < SHELLS; j++) u[s][j + 1][i + 1] = s == 0;
    }
  }
  for (int j = 0; j < SHELLS; j++) {
    const double near = sinh(knee * expm1(span * j)), far = sinh(knee * expm1(span * (j + 1)));
    thickness[j] = far - near;
    shell_moment[j] = (far * far * far - near * near * near) / 3;
    link[j] = 1 / (atan(sinh(knee * expm1(span * (j + 0.5)))) - atan(sinh(knee * expm1(span * fmax(j - 0.5, 0)))));
  }
}

static inline float volume(int j, int i) { return width[i] * shell_moment[j] + ring_moment[i] * thickness[j]; }

static void solve_shell(int s, int j, float rate) {
  const float across = D[s] * thickness[j], inward = j > 0 ? D[s] * link[j] : 0, outward = D[s] * link[j + 1];
  float weight[RINGS], slack = 1, offset = 0;
  for (int i = 0; i < RINGS; i++) {
    const float before = across * face[i], after = across * face[i + 1], storing = rate * volume(j, i);
    const float c = u[s][j + 1][i + 1];
    float gain = TRICKLE * storing + before * (u[s][j + 1][i] - c) + after * (u[s][j + 1][i + 2] - c);
    gain += width[i] * (inward * (u[s][j][i + 1] - c) + outward * (u[s][j + 2][i + 1] - c));
    if (j == 0) gain += inflow[s][i];
    const float excess = storing + before * slack, inverse = 1 / (excess + after);
    slack = excess * inverse;
    weight[i] = after * inverse;
    x[s][j][i] = offset = (gain + before * offset) * inverse;
  }
  for (int i = RINGS - 2; i >= 0; i--) x[s][j][i] = offset = x[s][j][i] + weight[i] * offset;
}

// Returns the ring's flow towards reduction.
static float solve_ring(int i, float rate, float resistance, float forward, float backward) {
  float weight[SPECIES][SHELLS], response[SPECIES], resting[SPECIES], depletion[SPECIES];
  for (int s = 0; s < SPECIES; s++) {
    const float along = D[s] * width[i];
    float slack = 1, offset = 0, inverse = 0;
    for (int j = SHELLS - 1; j >= 0; j--) {
      const float before = along * link[j + 1], after = j > 0 ? along * link[j] : 0, storing = rate * volume(j, i);
      const float excess = storing + before * slack;
      inverse = 1 / (excess + after);
      slack = excess * inverse;
      weight[s][j] = after * inverse;
      x[s][j][i] = offset = (2 * storing * x[s][j][i] + before * offset - (j == 0 ? inflow[s][i] : 0)) * inverse;
    }
    response[s] = inverse;
    resting[s] = u[s][1][i + 1] + offset;
    depletion[s] = inverse + 1 / (along * link[0]);
  }
  const float flow = (forward * resting[0] - backward * resting[1]) /
                     (resistance / area[i] + forward * depletion[0] + backward * depletion[1]);
  for (int s = 0; s < SPECIES; s++) {
    inflow[s][i] = s == 0 ? -flow : flow;
    float change = x[s][0][i] + response[s] * inflow[s][i];
    u[s][1][i + 1] += change;
    for (int j = 1; j < SHELLS; j++) u[s][j + 1][i + 1] += change = x[s][j][i] + weight[s][j] * change;
  }
  return flow;
}

static float take_step(double length, double theta, double k0) {
  const double kf = k0 * exp(-theta / 2), kb = k0 * exp(theta / 2);
  float flow = 0;
  for (int j = 0; j < SHELLS; j++)
    for (int s = 0; s < SPECIES; s++) solve_shell(s, j, 2 / length);
  for (int i = 0; i < RINGS; i++) flow += solve_ring(i, 2 / length, 1 / (kf + kb), kf / (kf + kb), kb / (kf + kb));
  return flow;
}

// Returns the highest flow. `pace` is p², the fall of theta in a unit of time.
static float run_sweep(double pace, double k0) {
  const double top = F_OVER_RT * VERTEX, leg = 2 * top / pace, longest = 0.2 / pace;
  const double knee = fmin(1 / sqrt(pace), 3), reach = acosh(1 + 6 * sqrt(2 * leg));
  const double angle = M_PI / (2 * RINGS), depth = knee * log1p(reach / knee) / SHELLS;
  const double quickest = pow(hypot(angle, depth) * fmin(angle, depth) / 2, 2) / 8;
  make_grid(knee, reach);
  double theta = top;
  float peak = 0;
  for (int direction = -1; direction <= 1; direction += 2) {
    double step = direction < 0 ? fmin(longest / 32, quickest) : longest / 32;
    for (double left = leg; left > 1e-9 * leg; left -= step) {
      step = left / ceil(left / fmin(longest, 1.4 * step) - 1e-6);
      const int count = 1 + fmax(0, ceil(log(step / 1e-3) / log(4)));
      double length = 0.75 * step / (1 - pow(4, -count));
      float flow = 0;
      for (int k = 0; k < count; k++, length /= 4) flow = take_step(length, theta += direction * pace * length, k0);
      peak = fmaxf(peak, flow);
    }
  }
  return peak;
}

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  int sweeps = 0;
  double first = 0, sum = 0;
  for (int member = 0; member < SIDE * SIDE; member += atoi(argv[1]), sweeps++) {
    const double scan_rate = 0.01 * pow(1e5, member / SIDE / (SIDE - 1.0));
    const double k0 = 1e-4 * pow(1e3, member % SIDE / (SIDE - 1.0));
    const double peak = run_sweep(F_OVER_RT * scan_rate * RADIUS * RADIUS / DIFFUSIVITY, k0 * RADIUS / DIFFUSIVITY);
    if (member == 0) first = peak;
    sum += peak;
  }
  printf("%g %g %g\n", 1e3 * clock() / CLOCKS_PER_SEC / sweeps, -2e9 * M_PI * F * DIFFUSIVITY * RADIUS * first, sum);
}
