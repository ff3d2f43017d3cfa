// φ1(r) = (1 - e^-r) / r and φ2(r) = (1 - φ1) / r. Both cancel below r = 1, where a series takes over.
import package::real::real;

@if(F64) const TERMS = 19;
@else const TERMS = 10;

fn phi(r: real) -> vec2<real> {
  let small = min(r, 1.0);
  var series: real = 1.0;
  for (var k = TERMS; k > 2; k--) { series = 1.0 - series * small * (1.0 / real(k)); }
  let large = max(r, 1.0);
  let first = (1.0 - exp(-min(large, 50.0))) / large;
  return select(vec2(1.0 - 0.5 * r * series, 0.5 * series), vec2(first, (1.0 - first) / large), r > 1.0);
}
