// The figures and vertices of a hypernode or supernode.
import type { Palette } from '../draw/palette.ts';
import { el, type Child } from '../elements.ts';
import type { FiguresFragment, MemberFragment } from '../generated/graphql.ts';
import { shortName, valueText } from '../text/names.ts';
import { brief, percent, whole } from '../text/numbers.ts';
import { facts, labelChip, table } from './parts.ts';

export function labelFigures(labels: FiguresFragment[], palette: Palette): Child {
  const edgesOf = (one: FiguresFragment): number => one.innerEdges + one.outgoingEdges + one.incomingEdges;
  const amount = (count: number): string => (count > 0 ? brief(count) : '·');
  const sorted = labels.toSorted((a, b) => edgesOf(b) - edgesOf(a));
  const inner = sorted
    .filter(({ innerEdges }) => innerEdges > 0)
    .map(({ label, innerEdges, lPercent, lReach, lReachSampled }) => [
      labelChip(label, palette),
      brief(innerEdges),
      percent(lPercent),
      `${lReachSampled ? '≈' : ''}${brief(lReach)}`,
    ]);
  const cross = sorted
    .filter(({ outgoingEdges, incomingEdges }) => outgoingEdges + incomingEdges > 0)
    .map((one) => [labelChip(one.label, palette), amount(one.outgoingEdges), amount(one.incomingEdges)]);
  const reach = 'LReach: the pairs of vertices joined by a path of these edges';
  return [
    inner.length > 0 && table([['Inner edges'], ['Count'], ['Share', 'LPercent'], ['Pairs', reach]], inner),
    cross.length > 0 && table([['Cross edges', 'Edges between supernodes'], ['Out'], ['In']], cross),
  ];
}

export function memberList(members: MemberFragment[], total: number): Child {
  const items = members.map(({ key, types, properties }) => {
    const values = Object.entries(properties as Record<string, unknown>).map(
      ([name, value]) => `${shortName(name)}: ${valueText(value)}`,
    );
    return el(
      'li',
      {},
      el('b', { title: key }, shortName(key)),
      ` ${types.map(shortName).join(', ')}`,
      el('small', {}, values.join(' · ')),
    );
  });
  return [
    el(
      'h3',
      {},
      members.length < total ? `${members.length} of its ${whole(total)} vertices` : 'Its vertices',
    ),
    el('ul', { className: 'members' }, items),
  ];
}

export function propertyList({ properties }: MemberFragment): Child {
  const entries = Object.entries(properties as Record<string, unknown>);
  const list = facts(entries.map(([name, value]) => [shortName(name), valueText(value)]));
  list.classList.add('values');
  return entries.length > 0
    ? [el('h3', {}, 'Properties'), list]
    : el('p', { className: 'hint' }, 'It has no properties.');
}
