/** The models of the solver benchmark, each with a right-hand side written by hand for the peers. */
import type { Spec } from './equal-error.js';
import { foodWeb, webLinks, webRate } from '../subjects/food-web.js';

export interface Writable {
  [index: number]: number;
}

export interface Problem {
  readonly name: string;
  readonly spec: Spec;
  readonly until: number;
  readonly rates: (y: ArrayLike<number>, out: Writable, t: number) => void;
}

function webRates(size: number): Problem['rates'] {
  const links = webLinks(size);
  const [prey, eater] = [
    Int32Array.from(links, (link) => link.prey),
    Int32Array.from(links, (link) => link.eater),
  ];
  const attack = Float64Array.from(links, (link) => link.attack);
  const rate = Float64Array.from({ length: size }, (_, i) => webRate(size, i));
  const share = new Float64Array(size);
  const plants = Math.ceil(size / 3);
  return (y, out) => {
    for (let i = 0; i < size; i++) {
      const x = y[i]!;
      share[i] = x / (1 + x);
      out[i] = i < plants ? rate[i]! * x * (1 - x) : -x * (rate[i]! + 0.1 * x);
    }
    for (let k = 0; k < attack.length; k++) {
      const eaten = attack[k]! * share[prey[k]!]! * y[eater[k]!]!;
      out[prey[k]!]! -= eaten;
      out[eater[k]!]! += 0.6 * eaten;
    }
  };
}

const gallery = (name: string, until: number, rates: Problem['rates']): Problem => ({
  name,
  spec: `spec/${name}.yaml`,
  until,
  rates,
});

const preyAndPredator: Problem['rates'] = (y, out) => {
  const eaten = (y[0]! * y[1]!) / (1 + y[0]!);
  out[0] = y[0]! * (1 - y[0]!) - 2 * eaten;
  out[1] = eaten - 0.2 * y[1]!;
};

export const PROBLEMS: readonly Problem[] = [
  gallery('rosenzweig-macarthur', 100, preyAndPredator),
  gallery('omnivory', 100, (y, out) => {
    out[0] = y[0]! * (0.8 - y[0]! * (0.8 / 2.4) - 0.4 * y[1]! - 0.5 * y[2]!);
    out[1] = y[1]! * (0.4 * y[0]! - 0.2 * y[2]! - 0.1);
    out[2] = y[2]! * (0.4 * y[0]! + 0.5 * y[1]! - 0.2);
  }),
  gallery('plankton', 100, (y, out) => {
    const uptake = (y[0]! * y[1]!) / (1 + y[0]!);
    const grazing = (0.8 * y[1]! * y[2]!) / (1 + y[1]!);
    out[0] = 0.1 * y[1]! + 0.2 * y[2]! - uptake;
    out[1] = uptake - grazing - 0.1 * y[1]!;
    out[2] = grazing - 0.2 * y[2]!;
  }),
  gallery('robertson', 10, (y, out) => {
    const first = 0.04 * y[0]! - 1e4 * y[1]! * y[2]!;
    const second = 3e7 * y[1]! * y[1]!;
    out[0] = -first;
    out[1] = first - second;
    out[2] = second;
  }),
  {
    name: 'seasonal',
    spec: {
      equations: {
        x: '(1 + 0.6 sin(2 t)) x (1 - x) - 2 x y / (1 + x)',
        y: 'x y / (1 + x) - 0.2 y',
      },
    },
    until: 100,
    rates: (y, out, t) => {
      const eaten = (y[0]! * y[1]!) / (1 + y[0]!);
      out[0] = (1 + 0.6 * Math.sin(2 * t)) * y[0]! * (1 - y[0]!) - 2 * eaten;
      out[1] = eaten - 0.2 * y[1]!;
    },
  },
  {
    name: 'capped intake',
    spec: {
      equations: { x: 'x (1 - x / 3) - min(x, 0.8) y', y: 'min(x, 0.8) y - 0.4 y' },
    },
    until: 100,
    rates: (y, out) => {
      const eaten = Math.min(y[0]!, 0.8) * y[1]!;
      out[0] = y[0]! * (1 - y[0]! / 3) - eaten;
      out[1] = eaten - 0.4 * y[1]!;
    },
  },
  {
    name: 'late harvest',
    spec: {
      equations: {
        x: 'x (1 - x) - 2 x y / (1 + x) - (t > 70 ? 0.2 : 0) x',
        y: 'x y / (1 + x) - 0.2 y',
      },
    },
    until: 100,
    rates: (y, out, t) => {
      const eaten = (y[0]! * y[1]!) / (1 + y[0]!);
      out[0] = y[0]! * (1 - y[0]! - (t > 70 ? 0.2 : 0)) - 2 * eaten;
      out[1] = eaten - 0.2 * y[1]!;
    },
  },
  {
    name: 'extinctBelow',
    spec: {
      equations: { x: 'x (1 - x) - 2 x y / (1 + x)', y: 'x y / (1 + x) - 0.2 y' },
      extinctBelow: 1e-9,
    },
    until: 100,
    rates: preyAndPredator,
  },
  { name: 'web of 50', spec: foodWeb(50), until: 100, rates: webRates(50) },
  { name: 'web of 200', spec: foodWeb(200), until: 100, rates: webRates(200) },
];
