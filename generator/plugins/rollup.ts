import type { Plugin } from 'rollup';
import type { Options } from './options.js';
import { unplugin } from './plugin.js';

export type { Options };

const stepsmith: (options?: Options) => Plugin = unplugin.rollup;

export default stepsmith;
