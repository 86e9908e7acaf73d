/** The data types of SBML's attributes. */
import { fail, type Place } from '../../model/diagnostic.js';
import { number, type Term } from '../term.js';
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

function refuseNonFinite(what: string, place: Place): never {
  fail('unsupported', `the value ${what} is not supported`, place, 'use a finite number');
}

export function nonFinite(what: string, place: Place): Term {
  return { kind: 'missing', refuse: () => refuseNonFinite(what, place) };
}

/** `message` says what has no value. */
export function noValue(message: string, place: Place, advice: string = 'give it one'): Term {
  return { kind: 'missing', refuse: () => fail('invalid-value', message, place, advice) };
}

function nonFiniteName(text: string): string | undefined {
  if (!/^[-+]?(inf(inity)?|nan)$/i.test(text)) return undefined;
  return /nan/i.test(text) ? 'NaN (not a number)' : `${text} (infinity)`;
}

export function valueIn(text: string, place: Place): Term {
  const what = nonFiniteName(text);
  return what ? nonFinite(what, place) : number(finiteNumber(text, place));
}

export function valueOf(element: Element, name: string): Term | undefined {
  const found = attribute(element, name);
  return found && valueIn(found.value.trim(), found.place);
}

export function finiteNumber(text: string, place: Place): number {
  const what = nonFiniteName(text);
  if (what) refuseNonFinite(what, place);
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
