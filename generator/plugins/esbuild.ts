import type { Plugin } from 'esbuild';
import type { Options } from './options.js';
import { unplugin } from './plugin.js';

export type { Options };

const stepsmith: (options?: Options) => Plugin = unplugin.esbuild;

export default stepsmith;
