/** An individual's id, its parents' and its grandparents'; -1 where unknown. */
type Pedigree = ArrayLike<number>;

const MAX_STEPS = 4;

/**
 * The expected share of autosomal genes that two individuals have in common by descent, as far as parents
 * and grandparents tell, and leaving inbreeding aside: 1 for the same one, 0.5 for full siblings.
 */
export function relatedness(a: Pedigree, b: Pedigree): number {
  const parents = new Map<number, [number, number]>();
  for (const ids of [a, b]) for (let i = 0; i < 3; i++) parents.set(ids[i], [ids[2 * i + 1], ids[2 * i + 2]]);
  const descends = (one: number, from: number, steps: number): boolean =>
    steps > 0 &&
    (parents.get(one) ?? []).some((up) => up >= 0 && (up === from || descends(up, from, steps - 1)));
  const between = (one: number, other: number, steps: number): number => {
    if (one < 0 || other < 0) return 0;
    if (one === other) return 1;
    // Step back from one that is not the other's ancestor.
    const [from, to] = parents.has(one) && !descends(other, one, MAX_STEPS) ? [one, other] : [other, one];
    const up = steps > 0 && parents.get(from);
    return up ? (between(up[0], to, steps - 1) + between(up[1], to, steps - 1)) / 2 : 0;
  };
  return between(a[0], b[0], 2 * MAX_STEPS);
}

/** How many parents two individuals share: 2 for full siblings, 1 for half siblings. */
export function sharedParentCount(a: Pedigree, b: Pedigree): number {
  const same = (i: number, j: number) => Number(a[i] >= 0 && a[i] === b[j]);
  return Math.max(same(1, 1) + same(2, 2), same(1, 2) + same(2, 1));
}
