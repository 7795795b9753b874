// Node 20 counts the machine's cores, even in a container that may use only a few of them.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';

function read(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** No quota is written as `max` or -1. */
function coresOf(quotaAndPeriod: string): number {
  const [quota, period] = quotaAndPeriod.trim().split(/\s+/).map(Number);
  return quota > 0 && period > 0 ? quota / period : Infinity;
}

/** The cores that this process's control groups allow it, in cgroup v1 or v2. Infinity if they set no quota. */
export function cpuQuota(root = '/'): number {
  let cores = Infinity;
  for (const line of read(posix.join(root, 'proc/self/cgroup')).split('\n')) {
    const [, controllers, group] = /^\d+:([^:]*):(\/.*)$/.exec(line) ?? [];
    if (!group || (controllers && !controllers.split(',').includes('cpu'))) continue;
    // An ancestor's quota binds too. A container often sees its own group at the top of the mount.
    for (let path = posix.normalize(group); ; path = posix.dirname(path)) {
      const file = (name: string): string =>
        read(posix.join(root, 'sys/fs/cgroup', controllers && 'cpu', path, name));
      const quota = controllers
        ? `${file('cpu.cfs_quota_us')} ${file('cpu.cfs_period_us')}`
        : file('cpu.max');
      cores = Math.min(cores, coresOf(quota));
      if (path === '/') break;
    }
  }
  return cores;
}

/** The cores that this process can keep busy. */
export function usableCores(): number {
  return Math.min(availableParallelism(), Math.ceil(cpuQuota()));
}
