/** The comment at the top of a module: the model, the scheme, and what is and is not guaranteed. */
import type { Expr } from '../../algebra/expression.js';
import { print } from '../../algebra/print.js';
import { boundaryText } from '../../model/space.js';
import { guaranteesOf } from '../../schemes/guarantees.js';
import type { Plan } from '../../schemes/plan.js';
import { commentText } from '../code/text.js';
import { wrap } from '../wrap.js';

const COMMENT_WIDTH = 96;

/** So many equations and so many definitions are listed, each of up to so many nodes. */
const LISTED = { formulas: 24, size: 400 };

const paragraph = (text: string, hang: number = 0): string[] =>
  wrap(commentText(text), COMMENT_WIDTH, hang);

function listing(formulas: readonly (readonly [left: string, right: Expr])[]): string[] {
  const unlisted = formulas.length - LISTED.formulas;
  return [
    ...formulas
      .slice(0, LISTED.formulas)
      .flatMap(([left, right]) =>
        paragraph(
          `  ${left} = ${right.size < LISTED.size ? print(right) : '(too long to show)'}`,
          6,
        ),
      ),
    ...(unlisted > 0 ? [`  and ${unlisted} more`] : []),
  ];
}

export function headerLines(plan: Plan): string[] {
  const { system, scheme } = plan;
  const { name, description, species, definitions, space } = system.model;
  const grid = space?.axes.map(({ points }) => points).join(' by ');
  return [
    ...paragraph(description ? `${name}: ${description}` : name),
    '',
    ...listing(species.map((each) => [`${each.name}'`, each.rate.written])),
    ...(definitions.length > 0 ? ['where'] : []),
    ...listing(definitions.map((each) => [each.name, each.written])),
    '',
    ...paragraph(
      `Scheme: ${scheme.name} (${scheme.source}), order ${plan.order}, guard ${plan.guard}.`,
    ),
    ...(space
      ? paragraph(
          `Space: ${space.method}, on ${grid} points with ${boundaryText(space)} boundaries.`,
        )
      : []),
    ...guaranteesOf(plan).flatMap(([title, text]) => paragraph(`${title}: ${text}`, 2)),
    '',
    "These hold at the default parameters. A stepper's `guarantees` has those for its own.",
  ].map((line) => ` * ${line}`.trimEnd());
}
