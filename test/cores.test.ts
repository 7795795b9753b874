import { expect, it } from 'vitest';
import { cpuQuota } from '../src/cores.ts';
import { scratch } from './support/process.ts';

const v1 = (quota: number) => ({ 'cpu/cpu.cfs_quota_us': `${quota}\n`, 'cpu/cpu.cfs_period_us': '100000\n' });

it.each([
  ['a container, in v2', '0::/\n', { 'cpu.max': '150000 100000\n' }, 1.5],
  ['no quota, in v2', '0::/\n', { 'cpu.max': 'max 100000\n' }, Infinity],
  ["an ancestor's quota", '0::/a/b\n', { 'a/cpu.max': '50000 100000', 'a/b/cpu.max': '400000 100000' }, 0.5],
  ['a container, in v1', '3:cpuset:/x\n2:cpu,cpuacct:/docker/abc\n0::/\n', v1(200_000), 2],
  ['no quota, in v1', '1:cpu:/\n', v1(-1), Infinity],
  ['a system with no control groups', '', {}, Infinity],
])('reads %s', (_, groups, files, cores) => {
  const mounted = Object.entries(files).map(([name, text]) => [`sys/fs/cgroup/${name}`, text]);
  expect(cpuQuota(scratch({ 'proc/self/cgroup': groups, ...Object.fromEntries(mounted) }))).toBe(cores);
});
