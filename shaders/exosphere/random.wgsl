// Random numbers that depend on nothing but their key, so any invocation may draw them in any order.
import package::real::real;

fn entangle(given: vec4u) -> vec4u {
  let x = given.x + given.y * given.w;
  let y = given.y + given.z * x;
  let z = given.z + x * y;
  return vec4(x, y, z, given.w + y * z);
}

// The hash pcg4d of Jarzynski and Olano (2020).
fn random_bits(key: vec4u) -> vec4u {
  let mixed = entangle(key * 1664525u + vec4(1013904223u));
  return entangle(mixed ^ (mixed >> vec4(16u)));
}

// Strictly between 0 and 1, from the top 23 bits.
fn uniform_from(bits: u32) -> real {
  return (real(i32(bits >> 9u)) + 0.5) / 8388608.0;
}

// With mean 1. WGSL lets log err by 2⁻²¹ near 1, which can change its sign.
fn exponential_from(bits: u32) -> real {
  return max(-log(uniform_from(bits)), 0.0);
}
