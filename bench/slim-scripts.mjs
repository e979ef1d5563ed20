import { slimBlock, slimScript } from "slimbridge";

// SLiM's side of each job. IN and OUT come from its command line. The last three match bench/models.

const genome = ({ length = 1e7, mutationRate = 0, types = [], weights = "m1, 1.0" } = {}) => [
  'initializeMutationType("m1", 0.5, "f", 0.0);',
  ...types,
  `initializeGenomicElementType("g1", ${weights});`,
  `initializeGenomicElement(g1, 0, ${length - 1});`,
  `initializeMutationRate(${mutationRate});`,
  "initializeRecombinationRate(1e-8);",
];

const script = (setUp, ...blocks) =>
  slimScript(slimBlock("initialize()", setUp), ...blocks.map((block) => slimBlock(...block))).toString();

const countMutations = (tick) => [tick, "late()", 'catn("segregating " + size(sim.mutations));'];

export const slimScripts = ({ individuals, length }) => ({
  import: script(genome({ length }), [
    1,
    "late()",
    [
      `sim.addSubpop("p1", ${individuals}).haplosomes.readHaplosomesFromVCF(IN, m1);`,
      "sim.outputFull(OUT, binary=T);",
    ],
  ]),
  export: script(genome({ length }), [
    1,
    "late()",
    ["sim.readFromPopulationFile(IN);", "sim.subpopulations.haplosomes.outputHaplosomesToVCF(OUT);"],
  ]),
  seeded: script(
    genome({ mutationRate: 1.29e-8 }),
    [1, "late()", "sim.readFromPopulationFile(IN);"],
    countMutations(501),
  ),
  wf: script(
    genome({
      mutationRate: 1e-8,
      types: ['initializeMutationType("m2", 0.25, "g", -0.03, 0.2);'],
      weights: "c(m1, m2), c(9, 1)",
    }),
    [1, "early()", 'sim.addSubpop("p1", 5000);'],
    countMutations(2000),
  ),
  spatial: script(
    [
      'initializeSLiMModelType("nonWF");',
      'initializeSLiMOptions(dimensionality="xy");',
      ...genome({ length: 1e6, mutationRate: 1e-8, types: ["m1.convertToSubstitution = T;"] }),
      'initializeInteractionType(1, "xy", reciprocal=T, maxDistance=0.015).setInteractionFunction("n", 1.0, 0.005);',
    ],
    ["reproduction()", "subpop.addSelfed(individual);"],
    [1, "early()", 'sim.addSubpop("p1", 20000).individuals.setSpatialPosition(p1.pointUniform(20000));'],
    [
      "early()",
      [
        "seedlings = p1.subsetIndividuals(maxAge=0);",
        "steps = rnorm(2 * size(seedlings), 0, 0.01);",
        "seedlings.setSpatialPosition(p1.pointReflected(seedlings.spatialPosition + steps));",
        "i1.evaluate(p1);",
        "crowding = i1.totalOfNeighborStrengths(p1.individuals);",
        "p1.individuals.fitnessScaling = 1 / (1 + crowding / 6);",
      ],
    ],
    [200, "late()", 'catn("individuals " + p1.individualCount);'],
  ),
});
