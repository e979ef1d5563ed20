import { SlimbridgeError } from "../../model/errors.js";
import type { SlimVersion } from "../../model/header.js";
import { checkTrees } from "../../tskit/integrity.js";
import { readFileFacts } from "./file-facts.js";
import { TreeGenealogy } from "./genealogy.js";
import type { Member } from "./member.js";
import { checkArchive } from "./problems/archive.js";
import { checkFileLevel, checkVersion } from "./problems/file-level.js";
import { Findings, MEND_REMEDY, rewriteRemedy, type Subject, type TreeProblem } from "./problems/findings.js";
import { checkIndividuals } from "./problems/individuals.js";
import { checkCarriers, checkMutationRows } from "./problems/mutations.js";
import { checkSubpopulations } from "./problems/subpopulations.js";
import { findRepeats, placeOfRepeat } from "./read/repeated-ids.js";
import { surveyMutations } from "./read/survey.js";

export type { TreeProblem };

/** Runs a check that stops at its first fault, and records that fault. */
function attempt<T>(file: string, findings: Findings, check: () => T): T | undefined {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof SlimbridgeError)) throw error;
    findings.add("error", error.problem, { ...error.place, file }, error.remedy ?? MEND_REMEDY);
    return undefined;
  }
}

function subjectOf(
  { file, tables }: Member,
  wanted: SlimVersion | undefined,
  findings: Findings,
): Subject | undefined {
  const facts = readFileFacts(tables);
  const slim = wanted ?? (facts && facts.version < 9 ? 4 : 5);
  const recorder =
    (severity: TreeProblem["severity"]) =>
    (problem: string, item: string, remedy = rewriteRemedy(slim)) =>
      findings.add(severity, problem, { file, item }, remedy);
  const [error, warn] = [recorder("error"), recorder("warning")];
  if (!facts)
    error(
      "SLiM loads only tree sequences that have its metadata, and this one has none",
      "top-level metadata",
    );
  return facts && { file, tables, facts, slim, error, warn };
}

/** Returns whether the mutations are sound enough for their ids to be compared. */
function checkSubject(subject: Subject, parents: Int32Array): boolean {
  const { tables, slim, error, warn } = subject;
  if (!checkVersion(subject)) return false;
  checkFileLevel(subject);
  const wrong = tables.mutations.parent.findIndex((parent, row) => parent !== parents[row]);
  if (wrong >= 0)
    (slim === 5 ? error : warn)(
      "a mutation's parent is wrong, which SLiM 5 and tskit refuse",
      `mutations row ${wrong}`,
    );
  const living = checkIndividuals(subject);
  checkSubpopulations(subject, living);
  if (!checkMutationRows(subject)) return false;
  checkCarriers(subject, living);
  return true;
}

function checkIds(subjects: readonly Subject[], findings: Findings): void {
  const members = subjects.map(({ file, tables }) => ({ file, genealogy: new TreeGenealogy(tables) }));
  for (const repeat of findRepeats(members, surveyMutations(members).repeatedIds)) {
    const problem = repeat.isLeak
      ? `mutation ${repeat.id} of another chromosome is in a stack here, a fault of SLiM 5.2, which refuses its own archive for it`
      : "a mutation id is used at more than one position";
    findings.add("error", problem, placeOfRepeat(repeat), rewriteRemedy(subjects[0].slim));
  }
}

/**
 * Every reason, short of a script that does not match, why SLiM would refuse or misload a file or an archive.
 * Give it tables as they were loaded. Without `slim`, it judges for the SLiM that the file's version belongs to.
 */
export function findTreeProblems(members: readonly Member[], slim?: SlimVersion): TreeProblem[] {
  const findings = new Findings();
  const subjects: Subject[] = [];
  const comparable: Subject[] = [];
  for (const member of members) {
    const { file, tables } = member;
    const subject = attempt(file, findings, () => subjectOf(member, slim, findings));
    const parents = attempt(file, findings, () => checkTrees(tables));
    if (subject) subjects.push(subject);
    if (subject && parents && attempt(file, findings, () => checkSubject(subject, parents)))
      comparable.push(subject);
  }
  if (subjects.length > 1) checkArchive(subjects);
  checkIds(comparable, findings);
  return findings.all;
}
