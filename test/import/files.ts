import { evaluate } from '../../generator/algebra/evaluate.js';
import { TIME_NAME } from '../../generator/algebra/expression.js';
import { convert } from '../../generator/import/convert.js';

/** MathML from nested lists: `['times', 'k', 2]`. Text that starts with `<` is left as it is. */
export function mathml(tree) {
  if (typeof tree === 'number') return `<cn>${tree}</cn>`;
  if (typeof tree === 'string') return tree.startsWith('<') ? tree : `<ci> ${tree} </ci>`;
  const [head, ...args] = tree;
  return `<apply>${head.startsWith('<') ? head : `<${head}/>`}${args.map(mathml).join('')}</apply>`;
}

export const math = (tree) =>
  `<math xmlns="http://www.w3.org/1998/Math/MathML">${mathml(tree)}</math>`;
export const csymbol = (name) =>
  `<csymbol definitionURL="http://www.sbml.org/sbml/symbols/${name}">s</csymbol>`;
export const rule = (kind, id, tree) => `<${kind}Rule variable="${id}">${math(tree)}</${kind}Rule>`;
export const startsAt = (id, tree) =>
  `<initialAssignment symbol="${id}">${math(tree)}</initialAssignment>`;
export const parameter = (id, value) => `<parameter id="${id}" value="${value}"/>`;
export const lambda = (id, args, body) =>
  `<functionDefinition id="${id}">${math(
    `<lambda>${args.map((arg) => `<bvar><ci>${arg}</ci></bvar>`).join('')}${mathml(body)}</lambda>`,
  )}</functionDefinition>`;

export function reaction(id, from, to, law, locals = '') {
  const side = (list, ids) =>
    `<${list}>${ids.map((s) => (s.startsWith('<') ? s : `<speciesReference species="${s}" stoichiometry="1"/>`)).join('')}</${list}>`;
  return `<reaction id="${id}">${side('listOfReactants', from)}${side('listOfProducts', to)}<kineticLaw>${math(law)}${locals}</kineticLaw></reaction>`;
}

/** A file with each item on a line of its own. `lists` is keyed by what follows `listOf`. */
export function sbml(lists, { level = 3, root = '', model = '' } = {}) {
  const space = level === 3 ? 'level3/version2/core' : 'level2/version4';
  return [
    `<sbml xmlns="http://www.sbml.org/sbml/${space}" level="${level}" version="2" ${root}>`,
    `<model ${model}>`,
    ...Object.entries(lists).flatMap(([name, items]) => [
      `<listOf${name}>`,
      ...items,
      `</listOf${name}>`,
    ]),
    '</model></sbml>',
  ].join('\n');
}

export const fromSbml = (lists, options) => convert(sbml(lists, options), 'cell.xml', 'sbml');
export const fromOde = (...lines) => convert(lines.join('\n'), 'cell.ode', 'xppaut');

/** Every named value of a model, and each rate under `x'`, at the initial state and the time `t`. */
export function valuesOf({ model }, t = 0, state = {}) {
  const values = new Map([
    [TIME_NAME, t],
    ...model.parameters.map(({ name, value }) => [name, value]),
    ...model.species.map(({ name, initial }) => [name, state[name] ?? initial]),
  ]);
  return Object.fromEntries([
    ...values,
    ...model.definitions.map(({ name, value }) => [name, evaluate(value, values)]),
    ...model.species.map(({ name, rate }) => [`${name}'`, evaluate(rate.value, values)]),
  ]);
}

export const signedIn = ({ model }) => model.species.filter((s) => s.signed).map((s) => s.name);
