import type { Plugin } from 'vite';
import type { Options } from './options.js';
import { unplugin } from './plugin.js';

export type { Options };

const stepsmith: (options?: Options) => Plugin = unplugin.vite;

export default stepsmith;
