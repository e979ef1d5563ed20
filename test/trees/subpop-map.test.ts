import { expect, test } from "vitest";
import { fixture } from "../support/files.js";
import { asVcf } from "../support/vcf.js";
import { edited, editMetadata, editPopulation, headerOf, state } from "./helpers.js";

const TWO = state("wf-two-pops/5.2");
const mapped = (input, map) => headerOf(input, { subpopMap: new Map(map) });
const SWAP = [
  [0, 3],
  [7, 1],
];

test("the key is the new id and the value the old row, wherever a subpopulation is named", async () => {
  const { subpopulations, individuals, chromosomes } = await mapped(TWO, SWAP);
  expect(subpopulations).toEqual([
    { id: 0, migration: [{ source: 7, rate: 0.2 }] },
    { id: 7, migration: [{ source: 0, rate: 0.1 }] },
  ]);
  const old = (await headerOf(TWO)).individuals.find(({ subpopulation }) => subpopulation === 3);
  expect(individuals[0]).toEqual({ ...old, subpopulation: 0 });
  const { nodes, populations } = chromosomes[0].genealogy.tables;
  expect([new Set(nodes.population), populations.length, populations.metadata.text(3)]).toEqual([
    new Set([0, 7]),
    8,
    "null",
  ]);
  const { records } = await asVcf(TWO, { subpopMap: { p0: 3, p7: 1 } });
  expect(new Set(records.map(({ info }) => info.PO))).toEqual(new Set(["0", "7"]));
});

test("only default names follow the id", async () => {
  const named = await edited(TWO, (tables) => {
    editPopulation(tables, 1, { name: "pop_1" });
    editPopulation(tables, 3, { name: "island" });
  });
  expect((await mapped(named, SWAP)).subpopulations.map(({ name }) => name)).toEqual(["island", undefined]);
  const { subpopulations } = await mapped(fixture("trees/msprime.trees"), [
    [1, 0],
    [2, 1],
  ]);
  expect(subpopulations).toEqual([
    { id: 1, name: "pop_1" },
    { id: 2, name: "pop_2" },
  ]);
});

test("one map serves a whole archive, and an empty one is none", async () => {
  const { subpopulations } = await mapped(state("four-chromosomes/5.2"), [
    [5, 1],
    [4, 2],
  ]);
  expect(subpopulations.map(({ id }) => id)).toEqual([4, 5]);
  expect((await mapped(TWO, [])).subpopulations).toHaveLength(2);
});

test.each([
  ["a row left out", [[1, 1]], () => {}, /row 3 is in use/],
  [
    "a row used twice",
    [
      [1, 1],
      [2, 1],
      [3, 3],
    ],
    () => {},
    /more than once/,
  ],
  ["a row that does not exist", [...SWAP, [9, 4]], () => {}, /no row 4/],
  [
    "a null row that a node is in",
    SWAP,
    ({ nodes }) => nodes.population.fill(2, -1),
    /nodes row .* row 2 is in use/,
  ],
  [
    "a row without slim_id left out",
    SWAP,
    (tables) => editPopulation(tables, 2, { name: "gone" }),
    /row 2 is in use/,
  ],
  ["a slim_id that is not the row", SWAP, (tables) => editPopulation(tables, 3, { slim_id: 2 }), /slim_id/],
  [
    "an empty row",
    SWAP,
    ({ populations }) => editMetadata(populations, (old, row) => (row ? old : [])),
    /not a JSON object/,
  ],
  ["an individual without metadata", SWAP, ({ individuals }) => individuals.add(), /lacks SLiM's metadata/],
])("%s is refused", async (_, map, change, message) => {
  await expect(mapped(await edited(TWO, change), map)).rejects.toThrow(message);
});
