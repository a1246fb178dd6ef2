/** The first index below `count` that has a property which all later ones have too, or `count` if none has. */
export function bisect(count: number, has: (index: number) => boolean): number {
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >>> 1;
    if (has(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
