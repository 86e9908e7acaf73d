import { type Options, unplugin } from './plugin.js';

export type { Options };

export default unplugin.vite;
