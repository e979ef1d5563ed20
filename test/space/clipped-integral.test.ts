import { expect, test } from "vitest";
import { ClippedIntegral } from "../../src/sim/space/clipped-integral.js";
import { Kernel } from "../../src/sim/space/kernel.js";
import { Region } from "../../src/sim/space/region.js";

const { PI, exp, log, sqrt, acos } = Math;

test.each([
  ["a line", new Kernel("e", 2, [3]), 1, (2 * (1 - exp(-6))) / 3],
  ["a disc", new Kernel("f", 2, []), 2, 4 * PI],
  ["a cone", new Kernel("l", 2, [], 3), 2, 4 * PI],
  ["a narrow bell", new Kernel("n", 1, [0.005]), 2, 2 * PI * 0.005 ** 2],
  ["a long tail", new Kernel("c", 1, [0.001]), 2, PI * 1e-6 * log(1 + 1e6)],
  ["a ball", new Kernel("f", 1, []), 3, (4 * PI) / 3],
  ["a bell in 3D", new Kernel("n", 1, [0.15]), 3, (2 * PI * 0.15 ** 2) ** 1.5],
])("the integral over %s is within 0.1 percent", (_, kernel, dimensions, exact) => {
  expect(Math.abs(new ClippedIntegral(kernel, dimensions).whole / exact - 1)).toBeLessThan(1e-3);
});

test("edges clip it, unless they are periodic", () => {
  const disc = new ClippedIntegral(new Kernel("f", 1, []), 2);
  const area = (point, periodicity, bounds = [0, 0, 5, 5]) =>
    disc.around(Float64Array.from(point), 0, new Region("xy", periodicity, bounds));
  expect(area([5, 0], "")).toBeCloseTo(PI / 4, 3);
  expect(area([5, 0], "x")).toBeCloseTo(PI / 2, 3);
  expect(area([2, 4.7], "")).toBeCloseTo(PI - acos(0.3) + 0.3 * sqrt(0.91), 3);
  expect(area([0.1, 0.2], "", [0, 0, 0.5, 0.5])).toBeCloseTo(0.25, 3);
});
