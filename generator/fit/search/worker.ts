/** A worker thread. It gets the generated module as text, so it loads no compiler and no algebra. */
import { workerData } from 'piscina';
import { type CompiledSlopes, instantiate } from '../../run/module.js';
import type { Task } from '../task.js';
import { Workshop } from './jobs.js';

const { task, code } = workerData as { task: Task; code: string };

export default new Workshop(task, instantiate<{ slopes: CompiledSlopes }>(code).slopes).answer;
