// Just enough of a chart to draw the examples' answers as SVG.

export type Point = [x: number, y: number];

/** One set of marks. `arrows` reads its points in pairs of tail and head. */
export interface Series {
  label: string;
  kind: 'line' | 'dashes' | 'dots' | 'arrows';
  points: Point[];
}

export interface Chart {
  title: string;
  xLabel: string;
  yLabel: string;
  series: Series[];
}

const [WIDTH, HEIGHT] = [720, 460];
const [LEFT, RIGHT, TOP, BOTTOM] = [70, 690, 70, 400];

/** An axis from 0 to a round number: its ticks, and the map from values to pixels. */
function axis(
  values: number[],
  from: number,
  to: number,
): { ticks: number[]; at: (value: number) => number } {
  const largest = Math.max(...values);
  const power = 10 ** Math.floor(Math.log10(largest / 8));
  const step = power * ([1, 2, 5].find((factor) => 8 * factor * power >= largest) ?? 10);
  const count = Math.ceil(largest / step);
  return {
    ticks: Array.from({ length: count + 1 }, (_, k) => Number((k * step).toPrecision(12))),
    at: (value) => Number((from + ((to - from) * value) / (count * step)).toFixed(1)),
  };
}

/** Draws points that are already in pixels. */
function marks(kind: Series['kind'], points: Point[]): string[] {
  const line = (through: Point[], style: string): string =>
    `<polyline points="${through.join(' ')}" fill="none" ${style}/>`;
  switch (kind) {
    case 'line':
      return [line(points, 'stroke="#1f5fbf" stroke-width="2.5"')];
    case 'dashes':
      return [line(points, 'stroke="#666" stroke-width="1.5" stroke-dasharray="6 4"')];
    case 'dots':
      return points.map(([x, y]) => `<circle cx="${x}" cy="${y}" r="3" fill="#999"/>`);
    case 'arrows':
      return points.flatMap((head, k) =>
        k % 2 === 1
          ? line([points[k - 1], head], 'stroke="#d95f02" stroke-width="1.3" marker-end="url(#tip)"')
          : [],
      );
  }
}

function text(x: number, y: number, anchor: string, words: string | number, style = ''): string {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}"${style && ` ${style}`}>${words}</text>`;
}

function legendEntry({ kind, label }: Series, position: number): string[] {
  const [x, y] = [LEFT + 150 * position, TOP - 18];
  const sample = (kind === 'dots' ? [20] : [0, 26]).map((shift): Point => [x + shift, y]);
  return [...marks(kind, sample), text(x + 34, y + 4, 'start', label)];
}

/** Returns the chart as an SVG document. Both axes start at 0. */
export function plot({ title, xLabel, yLabel, series }: Chart): string {
  const values = (coordinate: number): number[] =>
    series.flatMap(({ points }) => points.map((p) => p[coordinate]));
  const [x, y] = [axis(values(0), LEFT, RIGHT), axis(values(1), BOTTOM, TOP)];
  const inPixels = (point: Point): Point => [x.at(point[0]), y.at(point[1])];
  const grid = [
    ...x.ticks.map((tick) => `M${x.at(tick)} ${TOP}V${BOTTOM}`),
    ...y.ticks.map((tick) => `M${LEFT} ${y.at(tick)}H${RIGHT}`),
  ];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13" fill="#222">`,
    `<title>${title}</title>`,
    '<marker id="tip" markerWidth="5" markerHeight="5" refX="4" refY="2.5" orient="auto"><path d="M0 0L5 2.5L0 5z" fill="#d95f02"/></marker>',
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    `<path d="${grid.join('')}" stroke="#e4e4e4"/>`,
    ...x.ticks.map((tick) => text(x.at(tick), BOTTOM + 20, 'middle', tick)),
    ...y.ticks.map((tick) => text(LEFT - 8, y.at(tick) + 4, 'end', tick)),
    text(LEFT, 28, 'start', title, 'font-size="17" font-weight="bold"'),
    text((LEFT + RIGHT) / 2, HEIGHT - 16, 'middle', xLabel),
    text(-(TOP + BOTTOM) / 2, 20, 'middle', yLabel, 'transform="rotate(-90)"'),
    ...series.flatMap(legendEntry),
    ...series.flatMap(({ kind, points }) => marks(kind, points.map(inPixels))),
    '</svg>\n',
  ].join('\n');
}
