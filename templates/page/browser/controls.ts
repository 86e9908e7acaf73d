/** The sliders, each with a box for an exact value. */
import type { PageModel, Setting } from '../data.js';
import type { Given } from '../live/setting.js';
import { type Address, numbersIn } from './address.js';
import { byId } from './elements.js';

/** A row whose slider is linear, or in powers of ten if the row has the class `log`. */
class Slider {
  /** Absent until it is moved. */
  given?: number;
  private readonly range: HTMLInputElement;
  private readonly box: HTMLInputElement;
  private readonly isLog: boolean;
  /** A redraw must not overwrite a number that is half typed. */
  private isTyping = false;

  constructor(id: string, changed: () => void) {
    this.range = byId(id);
    this.box = byId(`${id}-value`);
    this.isLog = this.range.parentElement!.classList.contains('log');
    this.range.addEventListener('input', () => {
      const position = this.range.valueAsNumber;
      this.given = this.isLog ? Number((10 ** position).toPrecision(2)) : position;
      this.show(this.given, this.range);
      changed();
    });
    this.box.addEventListener('input', () => (this.isTyping = true));
    this.box.addEventListener('blur', () => (this.isTyping = false));
    this.box.addEventListener('change', () => {
      this.isTyping = false;
      // What cannot be a value is put back by the redraw.
      this.given = this.usable(this.box.valueAsNumber) ?? this.given;
      changed();
    });
  }

  read(): string {
    return String(this.given ?? '');
  }

  write(text: string): void {
    this.given = this.usable(numbersIn(text)[0] ?? NaN);
    if (this.given !== undefined) this.show(this.given);
  }

  private usable(value: number): number | undefined {
    return Number.isFinite(value) && (value > 0 || !this.isLog) ? value : undefined;
  }

  show(value: number, except?: HTMLInputElement): void {
    const rounded = Number(value.toPrecision(value === this.given ? 15 : 4));
    const spellings = [String(rounded), rounded.toExponential().replace('+', '')];
    const text = spellings[Number(spellings[0]!.length > Math.max(6, spellings[1]!.length))]!;
    if (!this.isTyping && this.box.value !== text) this.box.value = text;
    if (this.range.ariaValueText === text) return;
    this.range.ariaValueText = text;
    if (except !== this.range) this.range.value = String(this.isLog ? Math.log10(value) : value);
  }
}

export class Controls {
  private readonly model: PageModel;
  private readonly parameters: Slider[];
  private readonly starts: Slider[];
  private readonly step: Slider;
  private readonly until: Slider;

  constructor(model: PageModel, address: Address, changed: (id: string) => void) {
    const kept = (id: string, key: string = id): Slider => {
      const slider = new Slider(id, () => changed(id));
      address.keep(key, slider);
      return slider;
    };
    this.model = model;
    this.parameters = model.parameters.map(({ name }, k) => kept(`parameter-${k}`, `set.${name}`));
    this.starts = model.species.map((name, i) => kept(`start-${i}`, `initial.${name}`));
    this.step = kept('step');
    this.until = kept('until');
  }

  setStart(species: number, value: number): void {
    this.starts[species]!.given = value;
  }

  get given(): Given {
    const entries = this.model.parameters.flatMap(({ name }, k) => {
      const { given } = this.parameters[k]!;
      return given === undefined ? [] : [[name, given] as const];
    });
    return {
      parameters: Object.fromEntries(entries),
      starts: this.starts.map(({ given }) => given),
      h: this.step.given,
      until: this.until.given,
    };
  }

  show({ parameters, start, h, until }: Setting): void {
    this.model.parameters.forEach(({ name }, k) => this.parameters[k]!.show(parameters[name]!));
    start.forEach((value, i) => this.starts[i]!.show(value));
    this.step.show(h);
    this.until.show(until);
  }
}
