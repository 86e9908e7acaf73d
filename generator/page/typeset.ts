/** Formulas as HTML, through KaTeX, and the styles and fonts that they need. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import katex from 'katex';

/** KaTeX draws these scripts in the reader's own fonts, so they need not be spelt as code points. */
const OWN_SCRIPT = /[\u0400-\u04ff\u3040-\u30ff\u4e00-\u9faf\uac00-\ud7af]/;

/** KaTeX marks each atom with its kind in TeX. Its style sheet uses none of these. */
const ATOM_CLASSES = /\bm(ord|op|bin|rel|open|close|punct|inner|tight)\b ?/g;

type Output = 'htmlAndMathml' | 'html';

/** Only the HTML is seen, so all mathematics is in one font. Screen readers speak the MathML. */
export function typeset(latex: string, output: Output = 'htmlAndMathml'): string {
  const restored = latex.replace(/\{\[\}U\+([0-9A-F]+)\{\]\}/g, (whole, code: string) => {
    const character = String.fromCodePoint(parseInt(code, 16));
    return OWN_SCRIPT.test(character) ? character : whole;
  });
  // A word in italics leans into its prime.
  const roomy = restored.replaceAll('{cases}', '{dcases}').replaceAll("}}'", "}\\mkern2mu}'");
  const html = katex.renderToString(`\\displaystyle ${roomy}`, {
    output,
    macros: { '\\itshape': '\\it' },
    maxExpand: Infinity,
    strict: false,
    throwOnError: false,
  });
  return html.replace(/ class="([^"]*)"/g, (_, classes: string) => {
    const styled = classes.replace(ATOM_CLASSES, '').trim();
    return styled && ` class="${styled}"`;
  });
}

/** The faces that our formulas can call for, each with the class that shows it to be in use. */
const FACES = new Map([
  ['Main-Regular', /katex/],
  ['Math-Italic', /mathnormal/],
  ['Main-Italic', /textit|mathit/],
  ['Size1-Regular', /delimsizing size1|delim-size1/],
  ['Size2-Regular', /delimsizing size2/],
  ['Size3-Regular', /delimsizing size3/],
  ['Size4-Regular', /delimsizing size4|delim-size4/],
]);

/** KaTeX's style sheet, with the fonts that `html` uses inside it. */
export function typesetStyle(html: string): string {
  const read = (file: string): Buffer =>
    readFileSync(createRequire(import.meta.url).resolve(`katex/dist/${file}`));
  const style = String(read('katex.min.css')).replace(/@font-face\{[^}]*\}/g, (rule) => {
    const face = /KaTeX_([\w-]+)\.woff2/.exec(rule)![1]!;
    if (!FACES.get(face)?.test(html)) return '';
    const bytes = read(`fonts/KaTeX_${face}.woff2`).toString('base64');
    return rule.replace(/src:[^;}]*/, `src:url(data:font/woff2;base64,${bytes})`);
  });
  return `/* KaTeX ${katex.version} and its fonts, by Khan Academy and others. MIT licence. */\n${style}`;
}
