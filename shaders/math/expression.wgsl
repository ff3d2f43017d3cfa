// What scene expressions need beyond WGSL's built-ins and the elementary functions.
import package::real::real;

const ONE_OVER_ROOT_PI = 0.5641895835477563;

// erf x = 2x e^(-x²) / √π · Σ (2x²)^n / (2n + 1)!!, for |x| < 1.5.
fn erf_series(x: real) -> real {
  var sum: real = 1.0;
  for (var n = 24; n > 0; n--) { sum = 1.0 + sum * x * x * (2.0 / real(2 * n + 1)); }
  return 2.0 * ONE_OVER_ROOT_PI * x * exp(-x * x) * sum;
}

@if(F64) const FRACTION_TERMS = 100;
@else const FRACTION_TERMS = 24;

// erfc x by Laplace's continued fraction, for x > 1.5.
fn erfc_fraction(x: real) -> real {
  var denominator = x;
  for (var n = FRACTION_TERMS; n > 0; n--) { denominator = x + 0.5 * real(n) / denominator; }
  return ONE_OVER_ROOT_PI * exp(-x * x) / denominator;
}

fn error_function(x: real) -> real {
  if (abs(x) < 1.5) { return erf_series(x); }
  return sign(x) * (1.0 - erfc_fraction(abs(x)));
}

fn complementary_error_function(x: real) -> real {
  if (x > 1.5) { return erfc_fraction(x); }
  return 1.0 - error_function(x);
}

// x^y, also at 0 and for a negative x with a whole y, where WGSL's pow is undefined.
fn general_power(x: real, y: real) -> real {
  if (x == 0.0) { return select(0.0, 1.0, y == 0.0); }
  if (x > 0.0 || y != round(y)) { return pow(x, y); }
  return pow(-x, y) * select(1.0, -1.0, fract(0.5 * y) != 0.0);
}

// The remainder with the sign of the divisor.
fn modulo(x: real, y: real) -> real {
  return x - y * floor(x / y);
}
