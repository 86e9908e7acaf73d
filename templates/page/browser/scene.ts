/** What the quick figures are drawn from. */
import type { Method, Setting } from '../data.js';
import type { Rest } from '../equilibria.js';
import type { Run } from '../runs.js';

export interface Scene {
  readonly setting: Setting;
  readonly isLog: boolean;
  readonly accurate: Run;
  readonly own: { readonly method: Method; readonly run: Run };
  readonly baseline: { readonly method: Method; readonly run: Run };
  readonly rests: readonly Rest[];
}

/** Draws part of the page for a scene. */
export type View = (scene: Scene) => void;
