import { moduleSource } from '../generator/emit/module.js';
import { scriptOf } from '../generator/emit/script.js';
import { instantiate } from '../generator/run/module.js';

/** The plan's module with a fault put into it. */
export function corrupted(plan, pattern, replacement) {
  const script = scriptOf(moduleSource(plan));
  const text = script.replace(pattern, replacement);
  if (text === script) throw new Error(`The module has no ${pattern}`);
  return instantiate(text);
}
