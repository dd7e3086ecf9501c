// Arithmetic on lists.

export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

/** Returns 0 for an empty list. */
export const mean = (numbers) => sum(numbers) / (numbers.length || 1);

/** Returns the first item with the least measure, or undefined for an empty list. */
export function least(items, measure) {
  const measures = items.map(measure);
  return items[measures.indexOf(Math.min(...measures))];
}
