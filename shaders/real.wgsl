// The floating-point type of every kernel. The CPU compiler widens it to f64 on request.
alias real = f32;

const PI = 3.141592653589793238;
