import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Random } from "../../src/sim/common/random.js";
import { CellIndex } from "../../src/sim/space/cell-index.js";
import { Kernel } from "../../src/sim/space/kernel.js";
import { expectClose, sum } from "./helpers.js";

/** Ways to draw a coordinate. A periodic axis runs from 0 to 1. */
const LAYOUTS = {
  even: (random) => random.uniform(),
  "a lattice with ties and points on the edges": (random) => random.integer(11) / 10,
  "tight clusters": (random) => random.integer(3) * 0.4999 + random.uniform() * 1e-4,
  "one place": () => 0.5,
  "a thin strip": (random, axis) => random.uniform() * (axis === 0 ? 1e-12 : 1),
  "far outliers": (random, _, isPeriodic) =>
    random.uniform() * (!isPeriodic && random.uniform() < 0.03 ? -1e14 : 1),
  "far from the origin": (random, _, isPeriodic) => random.integer(20) / 20 + (isPeriodic ? 0 : 1e9),
};

function slowNeighbors(points, members, periods, maxDistance, center) {
  const gap = (id, axis) => {
    const difference = Math.abs(points[id][axis] - points[center][axis]);
    return Math.min(difference, periods[axis] - difference);
  };
  return members
    .map((id) => ({ id, square: sum(periods.map((_, axis) => gap(id, axis) * gap(id, axis))) }))
    .filter(({ id, square }) => id !== center && square <= maxDistance * maxDistance);
}

const scenes = fc.record({
  seed: fc.nat(),
  count: fc.constantFrom(0, 1, 2, 30, 150),
  periods: fc.array(fc.constantFrom(1, Infinity, Infinity), { minLength: 1, maxLength: 3 }),
  maxDistance: fc.constantFrom(0, 1e-5, 0.03, 0.1, 0.2, 0.49, Infinity),
  share: fc.constantFrom(1, 0.6),
  wanted: fc.constantFrom(0, 1, 5, Infinity),
});

describe.each(Object.entries(LAYOUTS))("among points that form %s", (_, draw) => {
  test("the index finds what a search of all pairs finds", { timeout: 60_000 }, () => {
    const property = fc.property(scenes, ({ seed, count, periods, maxDistance, share, wanted }) => {
      const random = new Random(seed);
      const points = Array.from({ length: count }, () =>
        periods.map((period, axis) => draw(random, axis, period === 1)),
      );
      const members = [...points.keys()].filter(() => random.uniform() < share);
      const places = Float64Array.from(points.flat());
      const index = new CellIndex(places, Int32Array.from(members), periods, maxDistance);
      const slow = points.map((_, id) => slowNeighbors(points, members, periods, maxDistance, id));

      const around = points.map((_, id) =>
        index.around(places, id * periods.length, id).ids.sort((a, b) => a - b),
      );
      expect(around.join(";")).toBe(slow.map((found) => found.map(({ id }) => id)).join(";"));

      const nearest = points.map((_, id) => index.nearest(places, id * periods.length, id, wanted));
      const byDistance = slow.map((found) =>
        found.toSorted((a, b) => a.square - b.square).map(({ id }) => id),
      );
      expect(nearest.join(";")).toBe(byDistance.map((ids) => ids.slice(0, wanted)).join(";"));

      const at = (square) => 1 / (1 + square);
      const totals = new Float64Array(count);
      index.sumOverPairs(new Kernel("c", maxDistance, [1]), totals);
      expectClose(
        totals,
        slow.map((found, id) => (members.includes(id) ? sum(found.map(({ square }) => at(square))) : 0)),
      );
    });
    fc.assert(property, { seed: 5, numRuns: 50 });
  });
});

test.each([1, 2, 3])(
  "sums in %i dimensions hold where each point has a thousand neighbours",
  (dimensions) => {
    const random = new Random(dimensions);
    const periods = [1, Infinity, 1].slice(0, dimensions);
    const points = Array.from({ length: 1501 }, () => periods.map(() => 0.5 * random.uniform()));
    const members = [...points.keys()];
    const totals = new Float64Array(points.length);
    const index = new CellIndex(Float64Array.from(points.flat()), Int32Array.from(members), periods, 0.49);
    index.sumOverPairs(new Kernel("c", 0.49, [1]), totals);
    const sumFor = (id) =>
      sum(slowNeighbors(points, members, periods, 0.49, id).map(({ square }) => 1 / (1 + square)));
    const sample = members.filter((id) => id % 10 === 0);
    expectClose(
      sample.map((id) => totals[id]),
      sample.map(sumFor),
    );
  },
);

const FORMULAS = [
  ["f", [], () => 1],
  ["l", [], (d) => 1 - d / 30],
  ["e", [3], (d) => Math.exp(-3 * d)],
  ["e", [-0.5], (d) => Math.exp(0.5 * d)],
  ["n", [0.7], (d) => Math.exp(-(d ** 2) / (2 * 0.7 ** 2))],
  ["c", [0.7], (d) => 1 / (1 + (d / 0.7) ** 2)],
  ["t", [3, 0.7], (d) => (1 + (d / 0.7) ** 2 / 3) ** -2],
];

test.each(FORMULAS)(
  "a pair's sum follows the formula of kernel %s %j to 12 digits",
  (type, shape, formula) => {
    const kernel = new Kernel(type, 30, shape, 2.5);
    for (let distance = 0; distance < 30; distance += 0.13) {
      const totals = new Float64Array(3);
      new CellIndex(Float64Array.of(0, distance, 100), Int32Array.of(0, 1, 2), [Infinity], 30).sumOverPairs(
        kernel,
        totals,
      );
      const expected = 2.5 * formula(distance);
      expectClose(
        [...totals, kernel.at(distance ** 2)],
        [expected, expected, 0, expected],
        1e-12 * expected + 1e-305,
      );
    }
  },
);
