// The loop of shaders/exosphere/migrate.wgsl in scalar C and single precision: water on the Moon, launched by Armand's
// law from a table of temperatures, with rotation, residence, sunlight and cold traps.
// Usage: hops MOLECULES SECONDS. Prints CPU nanoseconds per hop, then the hops per molecule as a check.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { LATITUDES = 91, HOUR_ANGLES = 360, ALIVE = 0, DESTROYED, ESCAPED, TRAPPED };
#define PI 3.14159265f
#define RADIUS 1737e3f
#define ESCAPE_SPEED 2372.3153f
#define DAY (29.53059f * 86400)
#define SPIN (1 / (655.728f * 3600))
#define VARIANCE (8.314462618f / 0.018015f / (ESCAPE_SPEED * ESCAPE_SPEED))

typedef struct { uint32_t x, y, z, w; } Bits;
typedef struct { float sine, cosine, turns, clock, sunlight; } Molecule;

static float temperatures[LATITUDES][HOUR_ANGLES + 1];
static long hops;
static double flown_time, flown_arc;

static Bits entangle(Bits v) {
  v.x += v.y * v.w, v.y += v.z * v.x, v.z += v.x * v.y, v.w += v.y * v.z;
  return v;
}

static Bits random_bits(uint32_t serial, uint32_t event, uint32_t stream) {
  const uint32_t a = 1664525, c = 1013904223;
  const Bits v = entangle((Bits){serial * a + c, event * a + c, a + c, stream * a + c});
  return entangle((Bits){v.x ^ v.x >> 16, v.y ^ v.y >> 16, v.z ^ v.z >> 16, v.w ^ v.w >> 16});
}

static float uniform(uint32_t bits) { return ((bits >> 9) + 0.5f) / 8388608; }
static float exponential(uint32_t bits) { return -logf(uniform(bits)); }
static float fract(float x) { return x - floorf(x); }
static float mix(float a, float b, float share) { return a + share * (b - a); }

static float temperature_at(const Molecule *m) {
  const float y = (0.5f + atan2f(m->sine, m->cosine) / PI) * (LATITUDES - 1), x = m->turns * HOUR_ANGLES;
  const int row = y < LATITUDES - 2 ? y : LATITUDES - 2, column = x < HOUR_ANGLES - 1 ? x : HOUR_ANGLES - 1;
  const float *south = &temperatures[row][column], *north = &temperatures[row + 1][column];
  return mix(mix(south[0], south[1], x - column), mix(north[0], north[1], x - column), y - row);
}

static void pass_time(Molecule *m, float seconds) {
  m->turns = fract(m->turns + seconds / DAY);
  m->clock += seconds;
}

static int fly(Molecule *m, float T, Bits bits) {
  const float spread = 2 * VARIANCE * T, level = sqrtf(spread * exponential(bits.x)), azimuth = 2 * PI * uniform(bits.z);
  const float east = level * sinf(azimuth) + 2 * PI * RADIUS * SPIN / ESCAPE_SPEED * m->cosine;
  const float north = level * cosf(azimuth), up = sqrtf(spread * exponential(bits.y));
  const float level_squared = east * east + north * north, energy = level_squared + up * up;
  if (energy >= 1) return ESCAPED;
  const float root = sqrtf(1 - energy), s = 2 * root * up;
  const float time = (atan2f(s, 1 - 2 * energy) + s) / (root * root * root) * (RADIUS / ESCAPE_SPEED);
  const float a = 2 * sqrtf(level_squared) * up, b = 1 - 2 * level_squared, scale = 1 / (a * a + b * b);
  const float cosine = (b * b - a * a) * scale, reach = 4 * up * b * scale;
  const float outward = cosine * m->cosine - reach * north * m->sine, across = reach * east;
  const float sine = cosine * m->sine + reach * north * m->cosine, parallel = sqrtf(outward * outward + across * across);
  hops++, flown_time += time, flown_arc += 2 * atan2f(a, b);

  if (cosf(2 * PI * m->turns) > 0 && (m->sunlight -= time) < 0) return DESTROYED;
  pass_time(m, time);
  m->turns = fract(m->turns + atan2f(across, outward) / (2 * PI) - SPIN * time);
  const float norm = 1 / sqrtf(sine * sine + parallel * parallel);
  m->sine = norm * sine, m->cosine = norm * parallel;
  return m->cosine < (sine > 0 ? 0.036818f : 0.041178f) ? TRAPPED : ALIVE;
}

static void follow(uint32_t serial, float duration) {
  const Bits first = random_bits(serial, 0, 1);
  const float sine = 2 * uniform(first.x) - 1;
  Molecule m = {sine, sqrtf(1 - sine * sine), uniform(first.y), 0, exponential(first.z) / 12.6e-6f};
  for (uint32_t event = 0; m.clock < duration; event++) {
    const Bits bits = random_bits(serial, event, 0);
    const float T = temperature_at(&m), stay = exponential(bits.w) * 1.61092e-5f * sqrtf(T) / expf(28.9074f - 6143.7f / T);
    pass_time(&m, stay < DAY / 720 ? stay : DAY / 720);
    if (stay <= DAY / 720 && m.clock < duration && fly(&m, T, bits) != ALIVE) return;
  }
}

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  for (int row = 0; row < LATITUDES; row++) {
    for (int column = 0; column <= HOUR_ANGLES; column++)
      temperatures[row][column] = 200 + 190 * fmaxf(0, sinf(row * PI / (LATITUDES - 1)) * cosf(column * PI / 180));
  }
  const int molecules = atoi(argv[1]);
  for (int serial = 0; serial < molecules; serial++) follow(serial, atof(argv[2]));
  printf("%g %g %g %g\n", 1e9 * clock() / CLOCKS_PER_SEC / hops, (double)hops / molecules, flown_time / hops, flown_arc / hops);
}
