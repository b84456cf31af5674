// A report's warnings as people read them: by kind, and each sentence once.
import type { Finding, Report, Subject } from "./report.ts";
import { WARNING_KINDS } from "./warnings.ts";

export interface Group {
  kind: string;
  title: string;
  advice: string;
  /** Those that say the same are together, and the commonest come first. */
  findings: Said[];
}

type Said = Omit<Finding, "kind">;

/** One sentence, and all that it was said about. */
export interface Fold {
  message: string;
  subjects: Subject[];
}

/** A report that an earlier release stored has only `warnings`. */
export function groupsOf({ findings, warnings = [] }: Partial<Report>): Group[] {
  const unsorted = { kind: "all", title: "Things to know", advice: "" };
  const groups = findings
    ? Object.entries(WARNING_KINDS).map(([kind, words]) => {
        return { kind, ...words, findings: findings.filter((finding) => finding.kind === kind) };
      })
    : [{ ...unsorted, findings: warnings.map((message) => ({ message })) }];
  return groups
    .filter((group) => group.findings.length > 0)
    .map((group) => ({
      ...group,
      findings: byMessage(group.findings)
        .sort((a, b) => b.length - a.length)
        .flat(),
    }));
}

export function folded(findings: Said[]): Fold[] {
  return byMessage(findings).map((same) => ({
    message: same[0].message,
    subjects: same.flatMap(({ about }) => about ?? []),
  }));
}

function byMessage(findings: Said[]): [Said, ...Said[]][] {
  const alike = new Map<string, [Said, ...Said[]]>();
  for (const finding of findings) {
    const same = alike.get(finding.message);
    if (same) same.push(finding);
    else alike.set(finding.message, [finding]);
  }
  return [...alike.values()];
}
