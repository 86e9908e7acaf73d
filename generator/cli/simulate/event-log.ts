/** The events of a run of `simulate`. */
import type { EventRecord } from '../../../templates/runtime/stepping/interface.js';
import type { Model } from '../../model/model.js';
import { brief } from '../../schemes/warnings.js';
import { note } from '../terminal.js';
import type { SimulateFlags } from './flags.js';

export class EventLog {
  /** There is no list where nothing would print it. */
  private readonly events: EventRecord[] | undefined;
  private stop: EventRecord | undefined;

  constructor({ events }: Model, { format }: SimulateFlags) {
    this.events = format === 'json' && events.length > 0 ? [] : undefined;
  }

  readonly add = (event: EventRecord): void => {
    this.events?.push(event);
    if (event.stop) this.stop = event;
  };

  /** The last key of the JSON, with its comma. */
  readonly json = (): string => (this.events ? `,"events":${JSON.stringify(this.events)}` : '');

  noteStop(): void {
    if (this.stop)
      note(`The event "${this.stop.name}" ended the run at t = ${brief(this.stop.t, 9)}.`);
  }
}
