/** The table of equilibria at the sliders' values. */
import type { Complex } from '../../../runtime/numerics/eigenvalues.js';
import { EQUILIBRIUM_KEYS } from '../../drawing/portrait.js';
import { numberLabel } from '../../drawing/ticks.js';
import { byInterest } from '../../live/equilibria.js';
import { byId, make, setText } from '../elements.js';
import { swatchOf } from '../figure.js';
import type { View } from '../stage.js';

const MOST_SHOWN = 8;
/** Of a longer state, only the first few species that are present. */
const MOST_VALUES = 4;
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

function stateText(species: readonly string[], point: readonly number[]): string {
  if (point.length <= MOST_VALUES)
    return `(${point.map((value) => numberLabel(value, 4)).join(', ')})`;
  const present = point.flatMap((value, i) =>
    value === 0 ? [] : `${species[i]}\u00a0=\u00a0${numberLabel(value, 3)}`,
  );
  const more = present.length > MOST_VALUES ? ` and ${present.length - MOST_VALUES} more` : '';
  return present.slice(0, MOST_VALUES).join(', ') + more || 'none';
}

export const equilibriaView: View =
  ({ model: { species }, root }) =>
  (scene) => {
    const rests = scene.rests();
    root.classList.toggle('wide', species.length > MOST_VALUES);
    const shown = rests.length > MOST_SHOWN ? byInterest(rests).slice(0, MOST_SHOWN) : rests;
    const rows = shown.map(({ point, spectrum, stability, kind }) =>
      make(
        'tr',
        '',
        make('td', '', stateText(species, point)),
        make('td', 'kind', swatchOf(EQUILIBRIUM_KEYS[stability]), kind),
        make('td', '', spectrumText(spectrum)),
      ),
    );
    setText(
      byId('rest-names'),
      species.length <= MOST_VALUES ? `(${species.join(', ')})` : 'Species present',
    );
    byId('rests').replaceChildren(...rows);
    const stable = rests.filter(({ stability }) => stability === 'stable').length;
    const count = `${rests.length} were found, ${stable} of them stable.`;
    setText(
      byId('rest-count'),
      rests.length === 0 ? 'None was found.' : shown === rests ? '' : count,
    );
  };
