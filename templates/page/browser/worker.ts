/** The entry of the page's workers. */
import type { PageModel } from '../data.js';
import { type JobName, JOBS } from '../live/jobs.js';

/** From the script before this one. */
declare const pageModel: PageModel;

onmessage = ({ data: { name, input } }: MessageEvent<{ name: JobName; input: never }>) =>
  postMessage(JOBS[name](pageModel, input));
