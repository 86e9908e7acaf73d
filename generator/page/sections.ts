/** The analysis as the page sets it: the outline, with the Jacobian as a matrix and the step's formula. */
import { latex, latexName } from '../algebra/latex.js';
import type { Plan } from '../schemes/plan.js';
import type { StepProgram } from '../schemes/program.js';
import type { Elements } from '../schemes/scheme.js';
import { brief } from '../schemes/warnings.js';
import type { Findings } from '../report/findings.js';
import { relationLatex } from '../report/latex.js';
import { type Line, line, type Piece } from '../report/outline/lines.js';
import { outlineOf } from '../report/outline/outline.js';
import { stepFormulas } from '../report/outline/scheme.js';
import { escaped } from '../plot/svg.js';
import { movementLatex } from './movement-latex.js';
import { groupsOf } from './subjects.js';
import { typeset } from './typeset.js';

type Part = { readonly text: string } | { readonly math: string };

export interface PageSection {
  readonly heading: string;
  readonly isFolded?: boolean;
  readonly lines: readonly {
    readonly indent: number;
    readonly isLabelled?: boolean;
    readonly label?: string;
    readonly pieces: readonly Part[];
  }[];
}

/** Sizes count the nodes of expressions. */
const LARGEST_FORMULA = 90;

function partOf(piece: Piece): Part {
  if (typeof piece === 'string')
    return { text: piece.replace(/(?<=^| )-(?=\d)/g, '−').replace('--json', '“analyze --json”') };
  const { left, right, value } = piece;
  const isRate = 'rate' in left || 'by' in left;
  if (!isRate && typeof right !== 'number' && right.size > LARGEST_FORMULA) {
    const known = value === undefined ? '' : `${brief(value)}, by `;
    const name = 'name' in left ? `${left.name} is ` : '';
    return { text: `${name}${known}a formula too long for the page; “analyze --latex” has it` };
  }
  return { math: relationLatex(piece) };
}

const row = (...pieces: Part[]): PageSection['lines'][number] => ({ indent: 1, pieces });

/** A larger Jacobian is listed entry by entry. */
const LARGEST_MATRIX = 110;
const LARGEST_STEP = 700;

function jacobianLines({ jacobian }: Findings): PageSection['lines'] | undefined {
  if (jacobian.flat().reduce((size, entry) => size + entry.size, 0) > LARGEST_MATRIX)
    return undefined;
  const rows = jacobian.map((entries) =>
    entries.map((e) => `\\displaystyle ${latex(e)}`).join('&'),
  );
  return [row({ math: `J = \\begin{pmatrix}${rows.join('\\\\[1.1em]')}\\end{pmatrix}` })];
}

function denominatorLatex({ denominator, q, guard }: Plan): string {
  if (guard === 'substep') return '\\phi = h / m';
  if (!denominator || q === 0) return '\\phi = h';
  if (denominator.form === 'exponential') return '\\phi = \\frac{1 - \\mathrm{e}^{-q h}}{q}';
  return `\\phi = ${denominator.form === 'tanh' ? '\\frac{\\tanh(q h)}{q}' : latex(denominator.form)}`;
}

/** The weak form that a finite element scheme solves, in place of a step's formulas. */
function elementSection(
  { scheme }: Plan,
  { degree, logarithmic, wholeInterval }: Elements,
): PageSection {
  const residual = logarithmic ? "(\\log Y)' - f(Y) / Y" : "Y' - f(Y)";
  const unknown = logarithmic ? 'log Y' : 'Y';
  const tests = wholeInterval
    ? 'for each basis function v, over the whole span at once'
    : `on each step, for every polynomial v of degree under ${degree}`;
  return {
    heading: `The elements of ${scheme.name}`,
    lines: [
      row({ text: `${scheme.summary} (${scheme.source}).` }),
      row({ math: `\\int \\left(${residual}\\right) v \\, \\mathrm{d}t = 0` }),
      row({
        text: `${tests}, where ${unknown} is continuous and of degree ${degree} in each element.`,
      }),
    ],
  };
}

function formulaRows(formulas: StepProgram['assignments']): PageSection['lines'] {
  const rows = formulas.map(({ name, value }) =>
    row({ math: `${latexName(name)} = ${latex(value)}` }),
  );
  const hasStages = formulas.some(({ name }) => /:Stage\d+$/.test(name));
  return hasStages ? [row({ text: 'A raised number in brackets is the stage.' }), ...rows] : rows;
}

const GUARD_REMARKS: Partial<Record<Plan['guard'], string>> = {
  substep: ', in each of the m sub-steps that stability needs',
  solver:
    '. The step is kept if no stage is negative or across a switch, and each species’ scaled error is under its new value.',
};

function stepSection(plan: Plan): PageSection {
  if (plan.method.elements) return elementSection(plan, plan.method.elements);
  const formulas = stepFormulas(plan.program, plan.system.names);
  const size = formulas.reduce((total, { value }) => total + 3 + value.size, 0);
  const length = `The step has ${formulas.length} assignments, too long to set here. The file that “stepsmith generate” writes has them all.`;
  return {
    heading: `One step of ${plan.scheme.name}${plan.system.model.space ? ', in each cell' : ''}`,
    lines: [
      row({ text: `${plan.scheme.summary.replace(/\.$/, '')} (${plan.scheme.source}).` }),
      row(
        { math: denominatorLatex(plan) },
        {
          text: GUARD_REMARKS[plan.guard] ?? '',
        },
      ),
      ...(size > LARGEST_STEP ? [row({ text: length })] : formulaRows(formulas)),
    ],
  };
}

const LEFT_OUT = 'The rest is too long for the page; “analyze --latex” has it.';

/** A list of pieces past this length is cut short, as that of a large array's values is. */
const MOST_PIECES = 60;

/** Of the equations of an array, the first stands for all. */
function firstOfEach(lines: readonly Line[], { system: { model, names } }: Plan): Line[] {
  const groups = new Map(
    groupsOf(model, names).flatMap((group) => group.members.map((i) => [names[i]!, group])),
  );
  return lines.flatMap((each) => {
    const [piece] = each.pieces;
    const left = typeof piece === 'object' ? piece.left : undefined;
    const name = left && 'rate' in left ? left.name : '';
    const { name: array, members = [] } = groups.get(name) ?? {};
    if (members.length < 2) return each;
    return name === names[members[0]!]
      ? [each, line(1, `${array} has ${members.length} equations; “analyze” lists them all.`)]
      : [];
  });
}

/** With a MathML twin for screen readers if all of that fits in `room` bytes, and otherwise as many lines as fit. */
function setAll(sections: readonly PageSection[], room: number): PageSection[] {
  let left = 0;
  const setBy = (set: (formula: string) => string): PageSection[] => {
    left = room;
    const setPart = (part: Part): Part => {
      if (!('math' in part)) return part;
      const math = set(part.math);
      left -= Buffer.byteLength(math);
      return { math };
    };
    return sections.map((section) => {
      const kept = [];
      for (const each of section.lines) {
        const isPlain = each.pieces.every((part) => 'text' in part);
        const pieces = left < 0 ? each.pieces : each.pieces.map(setPart);
        if (left < 0 && !isPlain) return { ...section, lines: [...kept, row({ text: LEFT_OUT })] };
        kept.push({ ...each, pieces });
      }
      return { ...section, lines: kept };
    });
  };
  const twinned = setBy(typeset);
  if (left >= 0) return twinned;
  return setBy(
    (formula) =>
      `<span role="math" aria-label="${escaped(formula)}">${typeset(formula, 'html')}</span>`,
  );
}

/** The `math` of each piece is HTML, and the rest is text. `room` is the bytes that they may take. */
export function pageSections(findings: Findings, room: number): PageSection[] {
  const sections = outlineOf(findings).map(({ heading, lines }) => ({
    heading,
    lines:
      (heading === 'Jacobian' && jacobianLines(findings)) ||
      firstOfEach(lines, findings.plan).map(({ indent, label, pieces }) => ({
        indent,
        label,
        isLabelled: label !== undefined,
        pieces: (pieces.length > MOST_PIECES ? [...pieces.slice(0, MOST_PIECES), '…'] : pieces).map(
          partOf,
        ),
      })),
  }));
  return setAll([...sections, { ...stepSection(findings.plan), isFolded: true }], room);
}

const LARGEST_HEADLINE = 220;

/** The equations for the top of the page, where they are short enough. */
export function headlineEquations({ system: { model } }: Plan): string[] {
  const { species, space } = model;
  const size = species.reduce((total, { rate }) => total + 20 + rate.value.size, 0);
  if (size > LARGEST_HEADLINE) return [];
  return species.map(({ name, rate }, i) => {
    const subject = `{${latexName(name)}}`;
    const spread = space ? movementLatex(space, species, i) : '';
    return typeset(
      `${space ? `\\partial_t ${subject}` : `${subject}'`} = ${latex(rate.value)}${spread}`,
    );
  });
}
