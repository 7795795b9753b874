import { population, relate, type Design } from './blueprint.ts';

const SECTIONS = ['introduction', 'background', 'method', 'results'];

/** Papers in order of time that cite earlier ones, mostly in their own field: one deep acyclic graph. */
export const citation: Design = (edges, draw) => {
  const papers = population('Paper', edges / 12, {
    year: (paper) => 1975 + Math.floor(50 * Math.sqrt(paper / papers.size)),
    pages: () => 4 + draw.degree(10),
    openAccess: () => draw.chance(0.35),
  });
  const authors = population('Author', edges / 30);
  const venues = population('Venue', edges ** 0.45, { rank: () => 1 + draw.uniform(4) });
  const fields = population('Field', edges ** 0.3);

  const toField = relate((paper) => paper % fields.size);
  const toNear = relate((paper, size) => draw.peer(paper, fields.size, size));
  const toRecent = relate((paper) => {
    // A young field has little of its own to cite.
    const earlier = Math.floor(paper / fields.size);
    if (!draw.chance(earlier / (earlier + 20))) return draw.uniform(paper);
    return paper - fields.size * (1 + draw.popular(earlier));
  });
  const toClassic = relate((paper) => draw.popular(paper));
  const sources: [number, number] = [Math.ceil(papers.size / 100), papers.size];
  const properties = { section: () => draw.among(SECTIONS) };

  return {
    populations: [papers, authors, venues, fields],
    relations: [
      { ...toRecent(papers, 'cites', papers, 58), sources, properties },
      { ...toClassic(papers, 'cites', papers, 22), sources, properties },
      { ...toRecent(papers, 'extends', papers, 3), sources },
      toNear(papers, 'writtenBy', authors, 'one each'),
      toNear(papers, 'writtenBy', authors, 17),
      toNear(papers, 'publishedIn', venues, 'one each'),
      toField(papers, 'inField', fields, 'one each'),
    ],
  };
};
