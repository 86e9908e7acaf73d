/** What `require` gives: the plugin itself, which is also its own `default`. */
import type { Options, WebpackPlugin } from './options.js' with { 'resolution-mode': 'import' };

type Stepsmith = (options?: Options) => WebpackPlugin;

const plugin = (module.require('./webpack.js') as { default: Stepsmith }).default;
const stepsmith: Stepsmith & { default: Stepsmith } = Object.assign(plugin, { default: plugin });

export = stepsmith;
