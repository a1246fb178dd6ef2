// A performance profile (Dolan and Moré): the share of problems that each solver finishes within a factor
// of the best time on that problem.

import { times } from '../model/builder.js';

const [WIDTH, HEIGHT] = [720, 400];
const [LEFT, RIGHT, TOP, BOTTOM] = [64, 700, 20, 344];
/** The axis ends at 2 to this power. */
const DOUBLINGS = 6;
/** Colours that stay apart under colour blindness. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73'];

/** `seconds` has each solver's times on the same problems, with Infinity where it failed. */
export function performanceProfile(seconds: Record<string, number[]>): string {
  const series = Object.values(seconds);
  const best = series[0].map((_, k) => Math.min(...series.map((solver) => solver[k])));
  const curves = Object.entries(seconds).flatMap(([name, solver], index) => {
    const stroke = `fill="none" stroke="${COLOURS[index % COLOURS.length]}" stroke-width="2"`;
    const legend = BOTTOM - 20 * (series.length - index);
    return [
      `<path d="${steps(solver.map((time, k) => time / best[k]))}" ${stroke}/>`,
      `<path d="M${RIGHT - 330} ${legend}h24" ${stroke}/>`,
      `<text x="${RIGHT - 298}" y="${legend + 4}">${name}</text>`,
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13">`,
    '<title>Performance profile</title>',
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
    ...axes(best.length),
    ...curves,
    '</svg>\n',
  ].join('\n');
}

function x(factor: number): string {
  return (LEFT + ((RIGHT - LEFT) * Math.log2(factor)) / DOUBLINGS).toFixed(1);
}

function y(share: number): string {
  return (BOTTOM - (BOTTOM - TOP) * share).toFixed(1);
}

function steps(factors: number[]): string {
  const shown = factors.filter((factor) => factor <= 2 ** DOUBLINGS).sort((a, b) => a - b);
  const wins = shown.filter((factor) => factor === 1).length;
  const rises = shown.map((factor, k) => `H${x(factor)}V${y((k + 1) / factors.length)}`).slice(wins);
  return `M${LEFT} ${y(wins / factors.length)}${rises.join('')}H${RIGHT}`;
}

function axes(problems: number): string[] {
  const grid = (path: string): string => `<path d="${path}" stroke="#ddd"/>`;
  return [
    ...times(DOUBLINGS + 1, (k) => 2 ** k).flatMap((factor) => [
      grid(`M${x(factor)} ${TOP}V${BOTTOM}`),
      `<text x="${x(factor)}" y="${BOTTOM + 18}" text-anchor="middle">${factor}</text>`,
    ]),
    ...times(6, (k) => 20 * k).flatMap((percent) => [
      grid(`M${LEFT} ${y(percent / 100)}H${RIGHT}`),
      `<text x="${LEFT - 6}" y="${y(percent / 100)}" dy="4" text-anchor="end">${percent}%</text>`,
    ]),
    `<text x="${(LEFT + RIGHT) / 2}" y="${HEIGHT - 14}" text-anchor="middle">time, as a multiple of the best on that problem</text>`,
    `<text transform="translate(16 ${y(0.5)}) rotate(-90)" text-anchor="middle">share of ${problems} problems solved</text>`,
  ];
}
