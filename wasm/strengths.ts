// AssemblyScript. The strength of an interaction at two distances at a time.

// The kernel's types, in the order of `KERNEL_TYPES` in src/sim/space/kernel.ts.
const FLAT = 0;
const LINEAR = 1;
const EXPONENTIAL = 2;
const NORMAL = 3;
const CAUCHY = 4;

// Constants are loaded from memory, since V8 builds a literal vector anew at each use.
/** The series of exp: 1 / n! for n from 0 to 11. */
const SERIES = memory.data(12 * 8, 8);
for (let n = 0, term = 1.0; n < 12; term /= ++n) store<f64>(SERIES + 8 * n, term);
/** The powers for which exp is 0 and infinite. */
const BOUNDS = memory.data<f64>([-709.1, 709.8]);
/** log2(e), and a number whose addition rounds a double and leaves an exponent for it in the lowest bits. */
const TO_TWOS = memory.data<f64>([Math.LOG2E, 6755399441055744 + 1023]);
/** Minus ln 2 in two parts, of which the first can be multiplied without rounding. */
const FROM_TWOS = memory.data<f64>([-0.6931471803691238, -1.9082149292705877e-10]);

function both(value: f64): v128 {
  return f64x2.splat(value);
}

function constant(table: usize, index: i32): v128 {
  return v128.load64_splat(table + 8 * index);
}

function line(x: v128, intercept: v128, slope: v128): v128 {
  return f64x2.add(intercept, f64x2.mul(x, slope));
}

/** Two terms of the series from the nth on, divided by r to the n. */
function terms(r: v128, n: i32): v128 {
  return line(r, constant(SERIES, n), constant(SERIES, n + 1));
}

/** A power of two times a series for the rest, good to 14 digits. */
function exp(power: v128): v128 {
  const x = f64x2.pmin(f64x2.pmax(power, constant(BOUNDS, 0)), constant(BOUNDS, 1));
  const rounded = line(x, constant(TO_TWOS, 1), constant(TO_TWOS, 0));
  const twos = f64x2.sub(rounded, constant(TO_TWOS, 1));
  const r = line(twos, line(twos, x, constant(FROM_TWOS, 0)), constant(FROM_TWOS, 1));
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const low = line(r2, terms(r, 0), terms(r, 2));
  const middle = line(r2, terms(r, 4), terms(r, 6));
  const high = line(r2, terms(r, 8), terms(r, 10));
  return f64x2.mul(line(r4, low, line(r4, middle, high)), i64x2.shl(rounded, 52));
}

/** For a peak of 1. `rate` multiplies the distance or its square, and `power` is that of Student's t. */
export function strengths(squares: v128, type: i32, rate: f64, power: f64): v128 {
  if (type === NORMAL || type === EXPONENTIAL)
    return inline.always(exp(f64x2.mul(both(-rate), type === NORMAL ? squares : f64x2.sqrt(squares))));
  if (type === FLAT) return both(1);
  if (type === LINEAR)
    return f64x2.pmax(f64x2.sub(both(1), f64x2.mul(both(rate), f64x2.sqrt(squares))), both(0));
  const base = line(squares, both(1), both(rate));
  if (type === CAUCHY) return f64x2.div(both(1), base);
  return f64x2(f64x2.extract_lane(base, 0) ** power, f64x2.extract_lane(base, 1) ** power);
}
