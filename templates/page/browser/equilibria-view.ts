/** The table of equilibria at the sliders' values. */
import type { Complex } from '../../runtime/numerics/eigenvalues.js';
import type { PageModel } from '../data.js';
import { EQUILIBRIUM_KEYS } from '../portrait.js';
import { numberLabel } from '../ticks.js';
import { byId, make } from './elements.js';
import { swatchOf } from './figure.js';
import type { View } from './scene.js';

const MOST_SHOWN = 16;
const MOST_EIGENVALUES = 4;

function spectrumText(spectrum: readonly Complex[]): string {
  const texts = spectrum
    .filter(([, imaginary]) => imaginary >= 0)
    .map(([real, imaginary]) =>
      imaginary === 0
        ? numberLabel(real, 3)
        : `${numberLabel(real, 3)}\u00a0±\u00a0${numberLabel(imaginary, 3)}i`,
    );
  const shown =
    texts.length > MOST_EIGENVALUES ? [...texts.slice(0, MOST_EIGENVALUES), '…'] : texts;
  return shown.join(', ') || 'none';
}

export function equilibriaView({ species }: PageModel): View {
  return ({ rests }) => {
    const isShown = (k: number): boolean => k < MOST_SHOWN || rests[k]!.stability === 'stable';
    const rows = rests
      .filter((_, k) => isShown(k))
      .map(({ point, spectrum, stability, kind }) =>
        make(
          'tr',
          '',
          make('td', '', `(${point.map((value) => numberLabel(value, 4)).join(', ')})`),
          make('td', 'kind', swatchOf(EQUILIBRIUM_KEYS[stability]), kind),
          make('td', '', spectrumText(spectrum)),
        ),
      );
    byId('rest-names').textContent = species.length <= 6 ? `(${species.join(', ')})` : 'State';
    byId('rests').replaceChildren(...rows);
    byId('rest-count').textContent =
      rests.length === 0
        ? 'None was found.'
        : rows.length < rests.length
          ? `${rests.length - rows.length} more are left out, none of them stable.`
          : '';
  };
}
