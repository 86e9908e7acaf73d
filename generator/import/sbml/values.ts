/** The data types of SBML's attributes. */
import { fail, type Place } from '../../model/diagnostic.js';
import { attribute, type Attribute, type Element } from './xml.js';

export function required(element: Element, name: string): Attribute {
  const found = attribute(element, name);
  if (!found)
    fail('invalid-value', `this <${element.name}> has no "${name}"`, element.place, 'add one');
  return { ...found, value: found.value.trim() };
}

export function identifier(text: string, place: Place): string {
  if (!/^[A-Za-z_]\w*$/.test(text)) {
    fail(
      'invalid-name',
      `"${text}" is not an SBML identifier`,
      place,
      'use letters, digits and _, starting with a letter',
    );
  }
  return text;
}

export function idOf(element: Element): string {
  const { value, place } = required(element, 'id');
  return identifier(value, place);
}

export function flagOf(element: Element, name: string): boolean {
  const found = attribute(element, name);
  const text = found?.value.trim() ?? 'false';
  if (!['true', 'false', '1', '0'].includes(text))
    fail('invalid-value', `"${name}" is "${text}"`, found?.place, 'write true or false');
  return text === 'true' || text === '1';
}

export function refuseNonFinite(what: string, place: Place): never {
  fail('unsupported', `the value ${what} is not supported`, place, 'use a finite number');
}

export function finiteNumber(text: string, place: Place): number {
  if (/^[-+]?(inf(inity)?|nan)$/i.test(text))
    refuseNonFinite(/nan/i.test(text) ? 'NaN (not a number)' : `${text} (infinity)`, place);
  if (!/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text))
    fail('invalid-value', `"${text}" is not a number`, place, 'write it as 1.5 or 1.5e-3');
  if (!Number.isFinite(Number(text)))
    fail('limit', `${text} is too large for floating point`, place, 'rescale the model');
  return Number(text);
}

export function numberOf(element: Element, name: string): number | undefined {
  const found = attribute(element, name);
  return found && finiteNumber(found.value.trim(), found.place);
}
