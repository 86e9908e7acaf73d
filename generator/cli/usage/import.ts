import { type Command } from 'commander';
import { examples } from '../flags.js';

export function define(program: Command): Command {
  return program
    .command('import')
    .description('Turn an SBML or XPPAUT file into a spec')
    .argument('<file>', 'SBML level 2 or 3 (.xml, .sbml), or XPPAUT (.ode)')
    .option('--out <spec>', 'write the spec to this file, not to standard output')
    .addHelpText('after', examples('import glycolysis.xml', 'import lynx.ode --out lynx.yaml'));
}
