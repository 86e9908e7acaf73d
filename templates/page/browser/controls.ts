/** The sliders, each with a box for an exact value. */
import type { Numbers, PageModel, Setting } from '../data.js';
import { byId } from './elements.js';

/** A row whose slider is linear, or in powers of ten if the row has the class `log`. */
class Slider {
  /** Absent until it is moved, so that a value which follows a formula goes on following it. */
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
      const value = this.box.valueAsNumber;
      // What cannot be a value is put back by the redraw.
      if (Number.isFinite(value) && (value > 0 || !this.isLog)) this.given = value;
      changed();
    });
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

  constructor(model: PageModel, changed: () => void) {
    this.model = model;
    this.parameters = model.parameters.map((_, k) => new Slider(`parameter-${k}`, changed));
    this.starts = model.species.map((_, i) => new Slider(`start-${i}`, changed));
    this.step = new Slider('step', changed);
    this.until = new Slider('until', changed);
  }

  reset(): void {
    for (const slider of [...this.parameters, ...this.starts, this.step, this.until])
      slider.given = undefined;
  }

  setStart(species: number, value: number): void {
    this.starts[species]!.given = value;
  }

  /** The parameters that have been set, and the starts. */
  get given(): { parameters: Numbers; starts: (number | undefined)[] } {
    const entries = this.model.parameters.flatMap(({ name }, k) => {
      const { given } = this.parameters[k]!;
      return given === undefined ? [] : [[name, given] as const];
    });
    return { parameters: Object.fromEntries(entries), starts: this.starts.map((s) => s.given) };
  }

  /** Throws a RangeError for values that the module refuses. */
  setting(changes: Numbers = {}): Setting {
    const { methods, species, signed, step, until } = this.model;
    const { module } = methods[0];
    const { parameters: set, starts } = this.given;
    const parameters = module.resolveParameters({ ...set, ...changes });
    const start = Array.from(module.initialState(parameters), (usual, i) => starts[i] ?? usual);
    const negative = species.find((_, i) => start[i]! < 0 && !signed[i]);
    if (negative) throw new RangeError(`"${negative}" cannot start below zero.`);
    return { parameters, start, h: this.step.given ?? step, until: this.until.given ?? until };
  }

  show({ parameters, start, h, until }: Setting): void {
    this.model.parameters.forEach(({ name }, k) => this.parameters[k]!.show(parameters[name]!));
    start.forEach((value, i) => this.starts[i]!.show(value));
    this.step.show(h);
    this.until.show(until);
  }
}
