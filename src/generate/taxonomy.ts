import { population, relate, type Design } from './blueprint.ts';

const STATUSES = ['accepted', 'provisional', 'deprecated'];

/** A tree of classes in which a few have a second parent, their instances, and cycles of `relatedTo`. */
export const taxonomy: Design = (edges, draw) => {
  const classes = population('Class', edges / 4, { status: () => draw.among(STATUSES) });
  const items = population('Item', edges / 2.5, {
    added: () => draw.date(),
    views: () => draw.degree(500),
  });

  const toParent = relate((child) => Math.floor(child / 8) + draw.popular(child / 3));
  const toPopular = relate((_, size) => draw.popular(size));
  const toEarlier = relate((source) => draw.uniform(source));
  const toSibling = relate((source, size) => (source - (source % 16) + draw.uniform(16)) % size);
  const properties = { confidence: () => (50 + draw.uniform(51)) / 100 };

  return {
    populations: [classes, items],
    relations: [
      { ...toParent(classes, 'subclassOf', classes, 'one each'), sources: [1, classes.size] },
      { ...toParent(classes, 'subclassOf', classes, 6), sources: [1, classes.size] },
      { ...toSibling(classes, 'relatedTo', classes, 36), properties },
      toPopular(items, 'instanceOf', classes, 'one each'),
      { ...toEarlier(items, 'partOf', items, 40), sources: [1, items.size] },
      { ...toSibling(items, 'sameAs', items, 18), properties },
    ],
  };
};
