/** The analysis as a LaTeX document, with the scheme's step at the end. */
import { type Expr, symbol } from '../algebra/expression.js';
import { latex, latexName, latexNumber, latexRelation, latexText } from '../algebra/latex.js';
import { localName } from '../schemes/program.js';
import { brief } from '../schemes/warnings.js';
import type { Findings } from './findings.js';
import { type Line, outlineOf, type Piece, type Section, type Subject } from './outline.js';

function sideLatex(side: Expr | Subject | number): string {
  if (typeof side === 'number') return latexNumber(brief(side));
  if ('kind' in side) return latex(side);
  if ('words' in side) return side.words === 'φ*' ? '\\phi^*' : `\\text{${side.words}}`;
  const name = `{${latexName(side.name)}}`;
  return side.by === undefined
    ? `${name}${side.rate ? "'" : ''}`
    : `\\frac{\\partial ${name}'}{\\partial ${latexName(side.by)}}`;
}

function pieceLatex(piece: Piece): string {
  if (typeof piece === 'string') return latexText(piece).replace(/(?<=^| )-(?=\d)/g, '$-$');
  const value = piece.value === undefined ? '' : ` = ${latexNumber(brief(piece.value))}`;
  return `$\\displaystyle ${sideLatex(piece.left)} ${latexRelation(piece.relation)} ${sideLatex(piece.right)}${value}$`;
}

function lineLatex({ indent, label, pieces }: Line, width: number): string {
  const margin = 1.5 * (indent - 1) + (indent > 1 ? 0.5 : 0);
  const tag = label === undefined ? '' : `\\makebox[${width}em][l]{\\textsf{${latexText(label)}}}`;
  return `{\\leftskip=${margin}em \\hangindent=${label === undefined ? 2 : width}em ${tag}${pieces.map(pieceLatex).join('')}\\par}`;
}

/** A longer step is of no use on a page. */
const LONGEST_STEP = 60;

function stepSection({ plan }: Findings): Section[] {
  const { assignments, next } = plan.method.program;
  if (assignments.length > LONGEST_STEP || plan.method.elements) return [];
  const finals = next
    .map((value, i) => ({ name: localName(plan.system.names[i]!, 'Next'), value }))
    .filter(({ name, value }) => value.key !== symbol(name).key);
  const lines = [...assignments, ...finals].map(({ name, value }): Line => ({
    indent: 1,
    pieces: [{ left: { name }, relation: '=', right: value }],
  }));
  return [{ heading: 'One step', lines }];
}

export function analysisLatex(findings: Findings): string {
  const { name, description } = findings.plan.system.model;
  const sections = [...outlineOf(findings), ...stepSection(findings)].flatMap(
    ({ heading, lines }) => {
      const widthAt = (indent: number): number =>
        Math.ceil(
          1 +
            0.5 *
              Math.max(
                ...lines.map((line) => (line.indent === indent ? (line.label?.length ?? 0) : 0)),
              ),
        );
      return [
        '',
        `\\subsection*{${latexText(heading)}}`,
        ...lines.map((line) => lineLatex(line, widthAt(line.indent))),
      ];
    },
  );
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
