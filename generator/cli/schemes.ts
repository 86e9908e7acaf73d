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
    '2+',
    'yes',
    'yes',
    'substep',
    'The cheapest scheme with every guarantee; the default',
  ];
  Sink.print(table([['scheme', 'order', 'positive', 'conserves', 'guard', ''], auto, ...rows]));
  Sink.print(
    '\nA guard other than "none" keeps the stability of each hyperbolic equilibrium at any step.\n',
  );
  return true;
}
