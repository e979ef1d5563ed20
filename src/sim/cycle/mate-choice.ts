import { checkNumber, fail, show } from "../checks.js";
import { Individual } from "../population/individual.js";
import type { Subpopulation } from "../population/subpopulation.js";
import type { ScriptBlock } from "./blocks.js";
import type { Lottery } from "./lottery.js";

export const NO_MATE = -1;

/** The weights are made only for a callback that asks for them, since that takes a pass over everyone. */
class Choice {
  result: Individual | Float64Array | undefined;

  constructor(
    readonly individual: Individual,
    readonly subpop: Subpopulation,
    readonly sourceSubpop: Subpopulation,
  ) {}

  get weights(): Float64Array {
    const { result, sourceSubpop } = this;
    if (result instanceof Float64Array) return result.slice();
    if (result) return new Float64Array(sourceSubpop.individualCount).fill(1, result.index, result.index + 1);
    const females = sourceSubpop.species.sexEnabled ? sourceSubpop.firstMaleIndex : 0;
    return sourceSubpop.cachedFitness().fill(0, 0, females);
  }
}

function checkAnswer(
  answer: Individual | ArrayLike<number>,
  source: Subpopulation,
): Individual | Float64Array {
  if (answer instanceof Individual) {
    const isMember = answer.subpopulation === source && answer.index >= 0;
    return isMember ? answer : fail(`a mateChoice callback chose a mate from outside p${source.id}`);
  }
  if (answer.length !== 0 && answer.length !== source.individualCount)
    fail(
      `a mateChoice callback must return an Individual or ${source.individualCount} weights, not ${show(answer)}`,
    );
  const weights = new Float64Array(answer.length);
  for (let i = 0; i < weights.length; i++) weights[i] = checkNumber("a mating weight", answer[i], 0);
  return weights;
}

function drawByWeight(weights: Float64Array, source: Subpopulation): number {
  let rest = source.species.random.uniform() * weights.reduce((sum, weight) => sum + weight, 0);
  const last = weights.findLastIndex((weight) => weight > 0);
  let index = 0;
  while (index < last && rest >= weights[index]) rest -= weights[index++];
  return source.members[index];
}

/** The slot of the second parent, or `NO_MATE` if the callbacks find none. */
export function chooseMate(
  blocks: readonly ScriptBlock<"mateChoice">[],
  first: number,
  subpop: Subpopulation,
  source: Subpopulation,
  fathers: Lottery,
): number {
  const { roster, sexEnabled } = source.species;
  const choice = new Choice(roster.view(first), subpop, source);
  for (const block of blocks) {
    const answer = block.appliesTo(source.id) ? block.handler(choice) : undefined;
    if (answer === undefined || answer === null) continue;
    choice.result = checkAnswer(answer, source);
    if (choice.result instanceof Float64Array && !choice.result.some((weight) => weight > 0)) return NO_MATE;
  }
  const { result } = choice;
  if (!result) return fathers.draw();
  const mate = result instanceof Individual ? result.slot : drawByWeight(result, source);
  return sexEnabled && !roster.isMale[mate]
    ? fail("a mateChoice callback chose a female as the father")
    : mate;
}
