import { table } from '../report/text.js';
import { CATALOGUE } from '../schemes/catalogue.js';
import { printJson, Sink } from './sink.js';

export function run(flags: { json?: boolean }): boolean {
  if (flags.json) {
    // JSON leaves out each scheme's function.
    printJson(CATALOGUE);
    return true;
  }
  const rows = CATALOGUE.map(
    ({ name, order, positive, conservative, guard, summary, baseline, options }) => {
      const isDerived = options.includes('rates');
      const fact = (holds: boolean): string => (isDerived ? 'derived' : holds ? 'yes' : 'no');
      return [
        name,
        isDerived ? 'derived' : String(order),
        fact(positive),
        fact(conservative),
        guard,
        `${baseline ? 'Baseline: ' : ''}${summary}`,
      ];
    },
  );
  const auto = [
    'auto',
    '4',
    'yes',
    'yes',
    'solver',
    'The default: safe-rk4, unless an option of another scheme is given',
  ];
  Sink.print(table([['scheme', 'order', 'positive', 'conserves', 'guard', ''], auto, ...rows]));
  Sink.print(
    '\nA guard other than "none" keeps the stability of each hyperbolic equilibrium at any step.\n' +
      'Only safe-rk4 controls its error. Under the others a long step can be positive and far off.\n',
  );
  return true;
}
