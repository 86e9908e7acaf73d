import type { Options, WebpackPlugin } from './options.js';
import { unplugin } from './plugin.js';

export type { Options };

const stepsmith: (options?: Options) => WebpackPlugin = unplugin.webpack;

export default stepsmith;
