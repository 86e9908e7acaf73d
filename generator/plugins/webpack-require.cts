/** What `require` gives: the plugin itself, which is also its own `default`. */
import type { WebpackPluginInstance } from 'webpack';
import type { Options } from './options.js' with { 'resolution-mode': 'import' };

type Stepsmith = (options?: Options) => WebpackPluginInstance;

const plugin = (module.require('./webpack.js') as { default: Stepsmith }).default;
const stepsmith: Stepsmith & { default: Stepsmith } = Object.assign(plugin, { default: plugin });

export = stepsmith;
