import { expect, test } from "vitest";
import { Kernel } from "../../src/sim/space/kernel.js";

test("the quick exponential agrees with Math.exp, inside its table and beyond", () => {
  const distances = Array.from({ length: 50_000 }, (_, i) => i / 1024);
  for (const lambda of [1, -0.25]) {
    const kernel = new Kernel("e", Infinity, [lambda]);
    const errors = distances.map((distance) =>
      Math.abs(kernel.at(distance ** 2) / Math.exp(-lambda * distance) - 1),
    );
    expect(Math.max(...errors)).toBeLessThan(1e-15);
  }
});
