/** Typed views through their templates. */
import { once } from '../once.js';
import { prebuiltTemplates } from './prebuilt.js';

/** TypeScript, and the names of the runtime that it uses. */
export interface Source {
  readonly text: string;
  readonly uses: readonly string[];
}

/** A user's text never holds a control character by the time that it is in a view. */
const MARK = '\u0001';
const MARKED = new RegExp(`${MARK}(\\w+)`, 'g');

/** A name of the runtime, for a view to hold. Those in the templates are marked when they are compiled. */
export const runtimeName = (name: string): string => MARK + name;

const templates = once(() => prebuiltTemplates('module'));

/** Values go in as they are: the views have already made a user's text safe for its place. */
export function template<View extends object>(name: string): (view: View) => Source {
  return (view) => {
    const uses = new Set<string>();
    const text = templates().get(name)!(view).replace(
      MARKED,
      (_, used: string) => (uses.add(used), used),
    );
    return { text, uses: [...uses] };
  };
}
