export interface Dot {
  row: string;
  series: string;
  value: number;
  /** The true value is at least this. It is drawn hollow. */
  isLowerBound?: boolean;
}

interface Axis {
  title: string;
  ticks: number[];
  isLog: boolean;
  label(value: number): string;
}

const COLOURS = ['#0072b2', '#e69f00', '#009e73', '#cc79a7'];
const [WIDTH, LEFT, RIGHT, TOP, ROW] = [760, 150, 40, 70, 30];

const escaped = (text: string): string => text.replace(/[&<]/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** Rows of dots on one axis, coloured by series. */
export function dotPlot(dots: Dot[], { title, ticks, isLog, label }: Axis): string {
  const rows = [...new Set(dots.map(({ row }) => row))];
  const series = [...new Set(dots.map((dot) => dot.series))];
  const scaled = (value: number): number => (isLog ? Math.log(value) : value);
  const [low, high] = [scaled(ticks[0]), scaled(ticks[ticks.length - 1])];
  const x = (value: number): number =>
    Math.round(
      LEFT + Math.min(Math.max((scaled(value) - low) / (high - low), 0), 1) * (WIDTH - LEFT - RIGHT),
    );
  const bottom = TOP + ROW * rows.length;
  const text = (left: number, top: number, words: string, style = ''): string =>
    `<text x="${left}" y="${top}" ${style}>${escaped(words)}</text>`;
  const circle = (left: number, top: number, index: number, isHollow = false): string =>
    `<circle cx="${left}" cy="${top}" r="4" stroke="${COLOURS[index]}" stroke-width="1.5" fill="${isHollow ? '#fff' : COLOURS[index]}"/>`;
  const parts = [
    `<rect width="100%" height="100%" fill="#fff"/>`,
    text(16, 24, title, 'font-size="15" font-weight="600"'),
    ...series.map(
      (name, index) => circle(LEFT + 150 * index, 48, index) + text(LEFT + 150 * index + 10, 52, name),
    ),
    ...rows.map((name, index) => {
      const band = `<rect y="${TOP + ROW * index}" width="100%" height="${ROW}" fill="${index % 2 ? '#fff' : '#f4f5f7'}"/>`;
      return band + text(16, TOP + ROW * index + 19, name);
    }),
    ...ticks.map((tick) => {
      const line = `<path d="M${x(tick)} ${TOP}V${bottom}" stroke="#d0d4da"/>`;
      return line + text(x(tick), bottom + 18, label(tick), 'text-anchor="middle"');
    }),
    ...dots.map((dot) => {
      const index = series.indexOf(dot.series);
      const top = TOP + ROW * (rows.indexOf(dot.row) + 0.5) + 6 * (index - (series.length - 1) / 2);
      return circle(x(dot.value), top, index, dot.isLowerBound);
    }),
  ];
  const size = `width="${WIDTH}" height="${bottom + 30}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="12" fill="#1c2128">\n${parts.join('\n')}\n</svg>\n`;
}
