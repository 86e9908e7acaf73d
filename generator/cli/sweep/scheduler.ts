/** Slurm's own commands. */
import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { printable } from '../../model/diagnostic.js';
import { complain } from '../terminal.js';

export interface Job {
  readonly id: string;
  readonly cluster?: string;
}

function call(command: string, args: readonly string[]): SpawnSyncReturns<string> {
  return spawnSync(command, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
}

export const hasSlurm = (): boolean => !call('sbatch', ['--version']).error;

/** From `12` or `12;cluster`, as `--parsable` prints it. A site may print a notice first. */
export function jobIn(text: string): Job | undefined {
  const match = /^(\d+)(?:;(\S+))?\s*$/m.exec(text);
  return match ? { id: match[1]!, cluster: match[2] } : undefined;
}

export const jobText = ({ id, cluster }: Job): string => (cluster ? `${id};${cluster}` : id);

/** A job's number means something only on its own cluster. */
export const onClusterOf = ({ cluster }: Job): string[] =>
  cluster ? [`--clusters=${cluster}`] : [];

/** Gives nothing once the refusal has been reported. */
export function submit(args: readonly string[]): Job | undefined {
  const { status, stdout, stderr, error } = call('sbatch', ['--parsable', ...args]);
  const job = status === 0 ? jobIn(stdout) : undefined;
  if (!job) complain(`error[slurm]: sbatch did not accept ${printable(args.at(-1)!)}`);
  const said = job ? stderr : (error?.message ?? stderr + stdout);
  for (const line of said.split('\n').filter(Boolean)) complain(`  ${printable(line)}`);
  return job;
}

/** Whether any of its tasks waits or runs. Slurm refuses the number of a job that it has forgotten. */
export function isQueued(job: Job): boolean {
  const args = ['--noheader', '--format=%F', `--jobs=${job.id}`, ...onClusterOf(job)];
  const { status, stdout } = call('squeue', args);
  return status === 0 && stdout.split(/\s+/).includes(job.id);
}

/** The highest index of an array on the local cluster, if it will say. */
export function lastArrayIndex(): number {
  const { status, stdout } = call('scontrol', ['show', 'config']);
  const size = status === 0 ? /^MaxArraySize\s*=\s*(\d+)/m.exec(stdout)?.[1] : undefined;
  return Number(size ?? Infinity) - 1;
}
