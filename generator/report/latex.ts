/** The analysis as a LaTeX document, with the scheme's step at the end. */
import type { Expr } from '../algebra/expression.js';
import { latex, latexName, latexNumber, latexRelation, latexText } from '../algebra/latex.js';
import { isVast } from '../model/size.js';
import { brief } from '../schemes/warnings.js';
import type { Findings } from './findings.js';
import {
  equals,
  labelWidth,
  line,
  type Line,
  type Piece,
  type Relation,
  type Section,
  type Subject,
} from './outline/lines.js';
import { outlineOf } from './outline/outline.js';
import { stepFormulas } from './outline/scheme.js';

function sideLatex(side: Expr | Subject | number): string {
  if (typeof side === 'number') return latexNumber(brief(side));
  if ('kind' in side) return latex(side);
  if ('words' in side) return side.words === 'φ*' ? '\\phi^*' : `\\text{${side.words}}`;
  const name = `{${latexName(side.name)}}`;
  return side.by === undefined
    ? `${name}${side.rate ? "'" : ''}`
    : `\\frac{\\partial ${name}'}{\\partial ${latexName(side.by)}}`;
}

export function relationLatex({ left, relation, right, value }: Relation): string {
  const result = value === undefined ? '' : ` = ${sideLatex(value)}`;
  return `${sideLatex(left)} ${latexRelation(relation)} ${sideLatex(right)}${result}`;
}

function pieceLatex(piece: Piece): string {
  if (typeof piece === 'string') return latexText(piece).replace(/(?<=^| )-(?=\d)/g, '$-$');
  return `$\\displaystyle ${relationLatex(piece)}$`;
}

function lineLatex({ indent, label, pieces }: Line, width: number): string {
  const margin = 1.5 * (indent - 1) + (indent > 1 ? 0.5 : 0);
  const tag = label === undefined ? '' : `\\makebox[${width}em][l]{\\textsf{${latexText(label)}}}`;
  return `{\\leftskip=${margin}em \\hangindent=${label === undefined ? 2 : width}em ${tag}${pieces.map(pieceLatex).join('')}\\par}`;
}

function sectionLatex({ heading, lines }: Section): string[] {
  const widthAt = (indent: number): number => Math.ceil(1 + 0.5 * labelWidth(lines, indent));
  return [
    '',
    `\\subsection*{${latexText(heading)}}`,
    ...lines.map((each) => lineLatex(each, widthAt(each.indent))),
  ];
}

/** A longer step is of no use on a page. */
const LONGEST_STEP = 60;

function stepSection({ plan }: Findings): Section[] {
  const { program, elements } = plan.method;
  if (program.assignments.length > LONGEST_STEP || elements || isVast(plan.system.model)) return [];
  const lines = stepFormulas(program, plan.system.names).map(({ name, value }) =>
    line(1, equals({ name }, value)),
  );
  return [{ heading: 'One step', lines }];
}

export function analysisLatex(findings: Findings): string {
  const { name, description } = findings.plan.system.model;
  const sections = [...outlineOf(findings), ...stepSection(findings)].flatMap(sectionLatex);
  return [
    '\\documentclass{article}',
    '\\usepackage{amsmath}',
    '\\setlength{\\textwidth}{17cm}\\setlength{\\oddsidemargin}{-0.5cm}',
    '\\setlength{\\textheight}{23cm}\\setlength{\\topmargin}{-1.5cm}',
    '\\begin{document}',
    '\\raggedright\\setlength{\\parskip}{0.7ex}\\setlength{\\lineskip}{0.7ex}',
    `\\section*{${latexText(name)}}`,
    latexText(description),
    ...sections,
    '\\end{document}',
    '',
  ].join('\n');
}
