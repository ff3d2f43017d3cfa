// The tails of diffusion would go subnormal, which is many times slower on a CPU. Adding a tiny number and taking it
// away rounds them to zero first. A GPU may drop the two sums, and flushes such numbers itself.
import package::real::real;

@if(F64) const TINY: real = 1e-140;
@else const TINY: real = 1e-18;

fn flushed(value: real) -> real {
  return (value + TINY) - TINY;
}
