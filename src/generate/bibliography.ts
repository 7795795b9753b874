import { population, relate, type Design } from './blueprint.ts';

const ROLES = ['contributor', 'lead', 'supervisor'];
const GROUP_SIZE = 25;

/** Research groups and what they publish. Most labels join two types, so paths are short and wide. */
export const bibliography: Design = (edges, draw) => {
  const year = (): number => 2024 - draw.popular(45);
  const researchers = population('Researcher', edges / 14, { started: year });
  const papers = population('Paper', edges / 8, { year, pages: () => 4 + draw.degree(8) });
  const articles = population('Article', edges / 25, { year, pages: () => 10 + draw.degree(15) });
  const conferences = population('Conference', edges ** 0.55, { year });
  const journals = population('Journal', edges ** 0.42);
  const institutions = population('Institution', edges ** 0.5);
  const cities = population('City', edges ** 0.4);

  const groups = Math.ceil(researchers.size / GROUP_SIZE);
  const toGroup = relate((source, size) => draw.peer(source, draw.chance(0.92) ? groups : 1, size));
  const toPopular = relate((_, size) => draw.popular(size));
  const toSenior = relate((junior) => draw.peer(junior, groups, junior));
  const properties = { role: () => draw.among(ROLES) };

  return {
    populations: [researchers, papers, articles, conferences, journals, institutions, cities],
    relations: [
      { ...toGroup(papers, 'hasAuthor', researchers, 'one each'), properties },
      { ...toGroup(papers, 'hasAuthor', researchers, 60), properties },
      { ...toGroup(articles, 'hasAuthor', researchers, 'one each'), properties },
      { ...toGroup(articles, 'hasAuthor', researchers, 22), properties },
      toPopular(papers, 'presentedAt', conferences, 'one each'),
      toPopular(articles, 'publishedIn', journals, 'one each'),
      toGroup(articles, 'extends', papers, 6),
      toGroup(researchers, 'affiliatedWith', institutions, 'one each'),
      { ...toSenior(researchers, 'advisedBy', researchers, 8), sources: [1, researchers.size] },
      toPopular(researchers, 'reviewsFor', journals, 4),
      toPopular(conferences, 'heldIn', cities, 'one each'),
      toPopular(institutions, 'locatedIn', cities, 'one each'),
    ],
  };
};
