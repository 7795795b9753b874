import { population, relate, type Design } from './blueprint.ts';

const LANGUAGES = ['en', 'es', 'zh', 'fr', 'de', 'pt'];
const COMMUNITY_SIZE = 80;

/** People in communities, with cycles of `knows` and `follows`; reply trees under posts; trees of tags and places. */
export const social: Design = (edges, draw) => {
  const people = population('Person', edges / 24, {
    age: () => 16 + draw.popular(64),
    language: () => draw.among(LANGUAGES),
    created: () => draw.date(),
  });
  const posts = population('Post', edges / 16, {
    language: () => draw.among(LANGUAGES),
    created: (post) => draw.date(post / posts.size / 2),
    length: () => 20 + draw.degree(300),
  });
  const comments = population('Comment', edges / 11, {
    created: (comment) => draw.date((1 + comment / comments.size) / 2),
    length: () => 2 + draw.degree(80),
  });
  const forums = population('Forum', edges / 150, { created: () => draw.date() });
  const tags = population('Tag', edges ** 0.6);
  const companies = population('Company', edges ** 0.55);
  const cities = population('City', edges ** 0.52, { population: () => 5000 + draw.degree(200_000) });
  const countries = population('Country', Math.min(200, cities.size / 12));

  const communities = Math.ceil(people.size / COMMUNITY_SIZE);
  const toPopular = relate((_, size) => draw.popular(size));
  const toNear = relate((source, size) => draw.peer(source, communities, size));
  const toMostlyNear = relate((source, size) => draw.peer(source, draw.chance(0.9) ? communities : 1, size));
  const toRecent = relate((source) => source - 1 - draw.popular(source));
  const toEarlier = relate((source) => draw.uniform(source));
  const since = { since: () => 2015 + draw.uniform(10) };
  const firstReplies = Math.ceil(comments.size * 0.55);
  const topTags = Math.ceil(tags.size / 80);

  return {
    populations: [people, posts, comments, forums, tags, companies, cities, countries],
    relations: [
      {
        ...toMostlyNear(people, 'knows', people, 38),
        properties: { ...since, weight: () => (1 + draw.uniform(100)) / 100 },
      },
      { ...toPopular(people, 'follows', people, 12), properties: since },
      toNear(people, 'likes', posts, 14),
      toPopular(people, 'likes', comments, 4),
      { ...toNear(people, 'memberOf', forums, 11), properties: since },
      toPopular(people, 'interestedIn', tags, 6),
      { ...toPopular(people, 'worksAt', companies, 4), properties: since },
      toNear(people, 'livesIn', cities, 'one each'),
      toNear(posts, 'hasCreator', people, 'one each'),
      toNear(posts, 'postedIn', forums, 'one each'),
      toPopular(posts, 'hasTag', tags, 8),
      toPopular(comments, 'hasCreator', people, 'one each'),
      { ...toPopular(comments, 'replyOf', posts, 'one each'), sources: [0, firstReplies] },
      { ...toRecent(comments, 'replyOf', comments, 'one each'), sources: [firstReplies, comments.size] },
      toPopular(comments, 'mentions', people, 3),
      toNear(forums, 'hasModerator', people, 'one each'),
      { ...toEarlier(tags, 'subtagOf', tags, 'one each'), sources: [topTags, tags.size] },
      toPopular(companies, 'basedIn', cities, 'one each'),
      toPopular(cities, 'partOf', countries, 'one each'),
    ],
  };
};
