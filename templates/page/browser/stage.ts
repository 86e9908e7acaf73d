/** Which cards to draw, and when. Those in sight are drawn in the next frame, and the others once the controls are still. */
import type { PageModel, Setting } from '../data.js';
import { refusalOf } from '../live/runs.js';
import { settingOf } from '../live/setting.js';
import { Address } from './address.js';
import { STILLNESS } from './background.js';
import { Controls } from './controls.js';
import { byId, setText } from './elements.js';
import { type Scene, scenesOf } from './scene.js';

/** A part of the page, as its view is given it. */
export interface Card {
  readonly root: HTMLElement;
  readonly model: PageModel;
  readonly controls: Controls;
  readonly address: Address;
  /** Of this card alone. */
  readonly redraw: () => void;
  readonly redrawAll: () => void;
}

/** Sets a card up, and gives the function that draws it. */
export type View = (card: Card) => (scene: Scene) => void;

interface Staged {
  draw?: (scene: Scene) => void;
  /** Whether it depends on the step. */
  readonly takesSteps: boolean;
  isStale: boolean;
  isInSight: boolean;
}

export class Stage {
  readonly address = new Address();
  private readonly controls: Controls;
  private readonly sceneOf: (setting: Setting) => Scene;
  private readonly cards: Staged[] = [];
  private isPending = false;
  private timer?: number;

  constructor(private readonly model: PageModel) {
    this.controls = new Controls(model, this.address, (id) =>
      this.change((card) => id !== 'step' || card.takesSteps),
    );
    this.sceneOf = scenesOf(model, this.redrawAll);
  }

  readonly redrawAll = (): void => this.change(() => true);

  /** Only a control puts off the cards that are out of sight. A card that redraws itself may never be still. */
  private change(isChanged: (card: Staged) => boolean): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.redraw(isChanged);
  }

  private redraw(isChanged: (card: Staged) => boolean): void {
    for (const card of this.cards) card.isStale ||= isChanged(card);
    this.schedule();
  }

  add(root: HTMLElement, view: View, takesSteps: boolean): void {
    const card: Staged = { takesSteps, isStale: true, isInSight: true };
    const redraw = (): void => this.redraw((each) => each === card);
    const { model, controls, address, redrawAll } = this;
    card.draw = view({ root, model, controls, address, redraw, redrawAll });
    this.cards.push(card);
    new IntersectionObserver((entries) => {
      card.isInSight = entries.at(-1)!.isIntersecting;
      if (card.isInSight && card.isStale) this.schedule();
    }).observe(root);
  }

  /** However many events come in a frame, it is drawn once. */
  private schedule(): void {
    if (this.isPending) return;
    this.isPending = true;
    requestAnimationFrame(() => {
      this.isPending = false;
      this.draw(this.cards.filter(({ isInSight }) => isInSight));
    });
  }

  /** One card to a task, so that a slider which moves meanwhile does not wait for them all. */
  private catchUp(): void {
    this.timer = undefined;
    const next = this.cards.find(({ isStale, isInSight }) => isStale && !isInSight);
    if (next) this.draw([next], 0);
    else this.address.update();
  }

  draw(cards: readonly Staged[] = this.cards, pause: number = STILLNESS): void {
    const setting = this.setting();
    if (!setting) return;
    const scene = this.sceneOf(setting);
    for (const card of cards.filter(({ isStale }) => isStale)) {
      card.isStale = false;
      card.draw!(scene);
    }
    this.timer ??= setTimeout(() => this.catchUp(), pause);
  }

  private setting(): Setting | undefined {
    let [setting, refusal]: [Setting | undefined, string] = [undefined, ''];
    try {
      setting = settingOf(this.model, this.controls.given);
      this.controls.show(setting);
    } catch (error) {
      refusal = refusalOf(error);
    }
    setText(byId('refusal'), refusal);
    byId('figures').classList.toggle('stale', !setting);
    return setting;
  }
}
