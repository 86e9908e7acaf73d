import type { WebpackPluginInstance } from 'webpack';
import type { Options } from './options.js';
import { unplugin } from './plugin.js';

export type { Options };

const stepsmith: (options?: Options) => WebpackPluginInstance = unplugin.webpack;

export default stepsmith;
