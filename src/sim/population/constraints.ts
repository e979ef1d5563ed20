import { checkChoice, checkOptions, fail } from "../checks.js";
import type { Species } from "../species.js";

/** What an individual must be like. Asking about a tag that is not set is an error. */
export interface Constraints {
  sex?: "F" | "M";
  minAge?: number;
  maxAge?: number;
  migrant?: boolean;
  tag?: number;
  tagL0?: boolean;
  tagL1?: boolean;
  tagL2?: boolean;
  tagL3?: boolean;
  tagL4?: boolean;
}

const TAGS = ["tag", "tagL0", "tagL1", "tagL2", "tagL3", "tagL4"] as const;
const NAMES = ["sex", "minAge", "maxAge", "migrant", ...TAGS];

/** A test of an individual's slot. */
export function compileConstraints(species: Species, constraints: Constraints): (slot: number) => boolean {
  checkOptions("a choice of individuals", constraints, NAMES);
  const { roster } = species;
  const { sex, minAge = -Infinity, maxAge = Infinity, migrant } = constraints;
  if (sex !== undefined && !species.sexEnabled) fail("hermaphrodites cannot be chosen by sex");
  const isMale = sex && Number(checkChoice("sex", sex, ["F", "M"]) === "M");
  const asksAge = minAge > -Infinity || maxAge < Infinity;
  if (asksAge) species.community.requireModel("nonWF", "age");
  const tags = TAGS.filter((name) => constraints[name] !== undefined);
  return (slot) =>
    (isMale === undefined || roster.isMale[slot] === isMale) &&
    (!asksAge || (roster.age[slot] >= minAge && roster.age[slot] <= maxAge)) &&
    (migrant === undefined || roster.migrant[slot] === Number(migrant)) &&
    (tags.length === 0 || tags.every((name) => roster.view(slot)[name] === constraints[name]));
}
