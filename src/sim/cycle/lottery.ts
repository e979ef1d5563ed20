import { fail } from "../checks.js";
import type { Subpopulation } from "../population/subpopulation.js";
import type { Random } from "../random.js";

/** Draws entrants in proportion to their weights, in constant time, by Walker's alias method. */
export class Lottery {
  /** Column i gives its own entrant with this chance, and otherwise its alias. Absent if all weigh the same. */
  private readonly chance: Float64Array | undefined;
  private readonly alias: Int32Array;

  /** `weights` is indexed by entrant. */
  constructor(
    private readonly entrants: Int32Array,
    weights: Float64Array,
    private readonly random: Random,
    who: string,
  ) {
    const count = entrants.length;
    const chance = new Float64Array(count);
    let total = 0;
    let isEven = true;
    for (let i = 0; i < count; i++) {
      chance[i] = weights[entrants[i]];
      total += chance[i];
      if (chance[i] !== chance[0]) isEven = false;
    }
    if (!(total > 0 && total < Infinity))
      fail(`no parent can be drawn: the total fitness of ${who} is ${total}`);
    this.alias = isEven ? entrants : buildAliases(entrants, chance, count / total);
    this.chance = isEven ? undefined : chance;
  }

  draw(): number {
    const point = this.random.uniform() * this.entrants.length;
    const column = point | 0;
    const { chance } = this;
    return chance === undefined || point - column < chance[column]
      ? this.entrants[column]
      : this.alias[column];
  }
}

function buildAliases(entrants: Int32Array, chance: Float64Array, scale: number): Int32Array {
  const count = entrants.length;
  const alias = entrants.slice();
  // Light columns are stacked from the front, and heavy ones from the back.
  const order = new Int32Array(count);
  let light = 0;
  let heavy = count;
  for (let i = 0; i < count; i++) {
    chance[i] *= scale;
    const isLight = +(chance[i] < 1);
    order[light] = i;
    order[heavy - 1] = i;
    light += isLight;
    heavy -= 1 - isLight;
  }
  // A heavy column that has become light is then next in line.
  for (let next = 0; next < heavy && heavy < count; next++) {
    const taker = order[next];
    const giver = order[heavy];
    alias[taker] = entrants[giver];
    chance[giver] -= 1 - chance[taker];
    if (chance[giver] < 1) heavy++;
  }
  return alias;
}

/** For mothers and for fathers, by fitness. Hermaphrodites are both. */
export function createLotteries(
  subpop: Subpopulation,
  weights = subpop.species.roster.fitness,
): [Lottery, Lottery] {
  const { members, firstMaleIndex, species, id } = subpop;
  const among = (entrants: Int32Array, who: string) =>
    new Lottery(entrants, weights, species.random, `${who}p${id}`);
  if (!species.sexEnabled) {
    const all = among(members, "");
    return [all, all];
  }
  return [
    among(members.subarray(0, firstMaleIndex), "the females of "),
    among(members.subarray(firstMaleIndex), "the males of "),
  ];
}
