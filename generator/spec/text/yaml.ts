/** The YAML parser, behind bounds on what it is given and with its errors in our words. */
import { CST, Lexer, parseDocument, type YAMLError } from 'yaml';
import { fail, type Source } from '../../model/diagnostic.js';
import { LIMITS } from '../../model/limits.js';

/** The root node. */
export function parseYaml(source: Source): unknown {
  // Text copied from a web page has spaces that YAML would take for letters. Offsets are kept.
  const text = source.text.replace(/[\u00a0\u2000-\u200a\u202f\u3000]/g, ' ');
  const binary = text.indexOf('\0');
  if (binary >= 0) {
    const place = { source, start: binary, end: binary + 1 };
    fail('invalid-yaml', 'this is not a text file', place, 'save it as plain text in UTF-8');
  }
  const foreign = /^(```|\/\/|\/\*)/m.exec(text);
  if (foreign) {
    const place = { source, start: foreign.index, end: foreign.index + foreign[0].length };
    const what = foreign[0] === '```' ? 'a Markdown fence' : 'a JavaScript comment';
    fail(
      'invalid-yaml',
      `${what} cannot stand in a spec`,
      place,
      'remove it; a comment starts with #',
    );
  }
  checkBounds(text, source);
  // Every scalar stays text, so numbers stay exact and `y`, `no` and `null` stay names.
  const { contents, errors } = withoutTraces(() =>
    parseDocument(text, { schema: 'failsafe', prettyErrors: false, uniqueKeys: false }),
  );
  // Later errors mostly follow from the first.
  if (errors[0]) explain(errors[0], source);
  return contents;
}

/** A file can hold an error for each token, and their stack traces would take seconds. */
function withoutTraces<T>(work: () => T): T {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return work();
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

const MARKERS = [CST.DOCUMENT, CST.FLOW_END, CST.SCALAR];

/** The parser recurses, and builds every node and error, so its work is bounded before it runs. */
function checkBounds(text: string, source: Source): void {
  let [flow, at, column, tokens, aliases] = [0, 0, 0, 0, 0];
  /** The columns at which the open block collections begin. */
  const blocks: number[] = [];
  let [previous, nodeColumn] = ['', -1];
  const refuse = (message: string): never =>
    fail('limit', message, { source, start: at, end: at + 1 });
  for (const token of new Lexer().lex(text)) {
    const type = previous === CST.SCALAR ? 'scalar' : CST.tokenType(token);
    previous = token;
    if (MARKERS.includes(token) && !text.startsWith(token, at)) continue;
    if (type !== 'space' && nodeColumn < 0) nodeColumn = column;
    if (type === 'flow-seq-start' || type === 'flow-map-start') flow++;
    else if (type === 'flow-seq-end' || type === 'flow-map-end') flow = Math.max(0, flow - 1);
    else if (type === 'alias') aliases++;
    else if (flow === 0 && /^(seq-item|explicit-key|map-value)-ind$/.test(type ?? '')) {
      while ((blocks.at(-1) ?? -1) >= nodeColumn) blocks.pop();
      blocks.push(nodeColumn);
      nodeColumn = -1;
    } else if (type === 'newline') nodeColumn = -1;

    if (type !== 'space') tokens++;
    if (flow + blocks.length > LIMITS.nesting)
      refuse(`the YAML is nested more than ${LIMITS.nesting} deep`);
    if (aliases > LIMITS.aliases) refuse(`a spec may have ${LIMITS.aliases} YAML aliases`);
    if (tokens > LIMITS.yamlTokens)
      refuse(`a spec may have ${LIMITS.yamlTokens} keys, values, signs and line ends`);
    at += token.length;
    column = token.endsWith('\n') ? 0 : column + token.length;
  }
}

function explain(error: YAMLError, source: Source): never {
  const place = { source, start: error.pos[0], end: error.pos[1] };
  if (error.code === 'TAB_AS_INDENT') {
    fail('invalid-yaml', 'YAML does not allow a tab as indentation', place, 'indent with spaces');
  }
  if (error.code === 'MULTIPLE_DOCS') {
    fail(
      'invalid-yaml',
      'the file holds more than one YAML document',
      place,
      'keep one model in a file',
    );
  }
  const line = /.*$/.exec(source.text.slice(0, place.start))![0];
  const rest = source.text.slice(place.start - 1, place.start + 1);
  if (/^[\p{ID_Continue}]\[$/u.test(rest) && /[{[]/.test(line))
    fail(
      'invalid-yaml',
      'inside { } or [ ], YAML takes this bracket for the start of a list',
      place,
      "put quotes round each key or value that has an index, as in 'x[i]'",
    );
  const needsQuotes = ['BLOCK_AS_IMPLICIT_KEY', 'UNEXPECTED_TOKEN'].includes(error.code);
  const advice = needsQuotes
    ? 'check the indentation, and put quotes round a value that has ": " in it or starts with "- " or a bracket'
    : 'check the brackets, quotes and indentation here';
  fail('invalid-yaml', error.message, place, advice);
}
