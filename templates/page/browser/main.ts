/** The page's entry: it gives each card its view, and restores the settings from the address. */
import type { PageModel } from '../data.js';
import { settingOf } from '../live/setting.js';
import { needsScalesApart } from '../live/solution.js';
import { byId } from './elements.js';
import { fitFormulas } from './formulas.js';
import { Stage, type View } from './stage.js';
import { branchesView } from './views/branches.js';
import { comparisonView } from './views/comparison.js';
import { convergenceView } from './views/convergence.js';
import { delayView } from './views/delay.js';
import { dispersionView } from './views/dispersion.js';
import { equilibriaView } from './views/equilibria.js';
import { fieldView } from './views/field.js';
import { phaseLineView } from './views/phase-line.js';
import { portraitView } from './views/portrait.js';
import { rotatingView } from './views/rotating.js';
import { solutionView } from './views/solution.js';

/** From the script before this one. */
declare const pageModel: PageModel;

/** By the id of each card. A page has those that suit its model. */
const VIEWS: Readonly<Record<string, View>> = {
  field: fieldView,
  dispersion: dispersionView,
  solution: solutionView,
  portrait: portraitView,
  'phase-line': phaseLineView,
  delay: delayView,
  rotating: rotatingView,
  branches: branchesView,
  equilibria: equilibriaView,
  comparison: comparisonView,
  convergence: convergenceView,
};

const STEPPED = [fieldView, comparisonView, convergenceView];

byId<HTMLInputElement>('apart').defaultChecked = needsScalesApart(pageModel, settingOf(pageModel));

const stage = new Stage(pageModel);
for (const choice of document.querySelectorAll<HTMLInputElement>('select, .choice')) {
  stage.address.keepChoice(choice);
  choice.addEventListener('change', stage.redrawAll);
}
for (const [id, view] of Object.entries(VIEWS))
  if (byId(id)) stage.add(byId(id), view, STEPPED.includes(view));

function restore(hash: string): void {
  stage.address.restore(hash);
  stage.redrawAll();
}
byId('reset').addEventListener('click', () => restore(''));
addEventListener('hashchange', () => restore(location.hash));
// Following a link within the page would take the settings out of the address.
for (const link of document.querySelectorAll<HTMLAnchorElement>('a[href^="#"]'))
  link.addEventListener('click', (event) => {
    event.preventDefault();
    byId(link.hash.slice(1)).scrollIntoView();
  });

restore(location.hash);
stage.draw();
fitFormulas();
